using Framewatch.Analysis;
using Framewatch.Frames;
using Framewatch.Media;

namespace Framewatch.FullReference;

/// <summary>A frame of the distorted recording, and the frame of the reference that it should show.</summary>
/// <param name="Frame">Its number in the distorted recording.</param>
/// <param name="ReferenceFrame">Its number in the reference.</param>
/// <param name="Offset">How many frames that is from the one with the nearest time stamp.</param>
public readonly record struct FramePair(int Frame, int ReferenceFrame, int Offset);

/// <summary>How two recordings are lined up in time.</summary>
/// <param name="MaxOffsetSeconds">How far to search in each direction.</param>
/// <param name="FixedOffset">In frames. If it is given, nothing is searched.</param>
public sealed record FramePairing(double MaxOffsetSeconds, int? FixedOffset = null)
{
    private const int MostFramesSearched = 20_000;

    /// <summary>The distorted frames that the reference has too, in order.</summary>
    /// <exception cref="MediaException">There are none.</exception>
    public List<FramePair> Pair(IReadOnlyList<Thumbnail> reference, IReadOnlyList<Thumbnail> distorted, SimdLevel simd)
    {
        var reach = (int)Math.Min(MaxOffsetSeconds / reference[0].Duration.TotalSeconds, MostFramesSearched);
        var offsets = FixedOffset is { } given
            ? [.. distorted.Select(_ => given)]
            : FrameMatcher.Offsets(reference, distorted, reach, simd) ?? throw new MediaException(
                $"the recordings show nothing alike within {MaxOffsetSeconds} s of each other; "
                + "raise --max-offset, or give --offset");
        var pairs = FrameMatcher.ByTime(reference, distorted)
            .Select((nearest, frame) => new FramePair(frame, nearest + offsets[frame], offsets[frame]))
            .Where(pair => pair.ReferenceFrame >= 0 && pair.ReferenceFrame < reference.Count).ToList();
        return pairs.Count > 0 ? pairs : throw new MediaException("at that offset the recordings have no frame in common");
    }
}
