using Framewatch.Analysis;
using Framewatch.Frames;
using Framewatch.Media;

namespace Framewatch.FullReference;

/// <summary>One <see cref="FramePair"/> as measured. The time is the distorted frame's, in seconds.</summary>
public sealed record ComparedFrame(int Frame, double Time, int ReferenceFrame, int Offset, SquaredErrors Errors, double? Ssim);

/// <summary>PSNR and SSIM of a recording against its reference, on every frame that both have.</summary>
/// <param name="Format">The reference's, to which the distorted frames are converted.</param>
/// <param name="DistortedFormat">That of the distorted recording.</param>
/// <param name="ReferenceFrames">The reference's length.</param>
/// <param name="DistortedFrames">The distorted recording's length.</param>
/// <param name="Frames">At least one.</param>
public sealed record RecordingComparison(
    PictureFormat Format, PictureFormat DistortedFormat, int ReferenceFrames, int DistortedFrames,
    IReadOnlyList<ComparedFrame> Frames)
{
    /// <summary>The first frame, and each whose offset differs from the one before.</summary>
    public IEnumerable<ComparedFrame> OffsetChanges =>
        Frames.Where((frame, index) => index == 0 || frame.Offset != Frames[index - 1].Offset);

    /// <summary>Frames of the reference, between the first and last compared, that the distorted recording never shows.</summary>
    public int Skipped =>
        Frames.Zip(Frames.Skip(1), (one, next) => Math.Max(0, next.ReferenceFrame - one.ReferenceFrame - 1)).Sum();

    public bool Converted => DistortedFormat with { Scan = Format.Scan } != Format;

    /// <summary>Reads both inputs twice, first to line them up and then to measure, so they must be files.</summary>
    /// <exception cref="MediaException">An input cannot be read, or the two have nothing in common.</exception>
    public static async Task<RecordingComparison> RunAsync(
        MediaInput referenceInput, MediaInput distortedInput, FramePairing pairing, StripePool pool, SimdLevel simd,
        CancellationToken cancellation)
    {
        using var reference = new SeekableRecording(referenceInput, cancellation);
        using var distorted = new SeekableRecording(distortedInput, cancellation);
        var thumbnails = await Task.WhenAll(Task.Run(reference.Thumbnails), Task.Run(distorted.Thumbnails));
        var pairs = pairing.Pair(thumbnails[0], thumbnails[1], simd);
        var format = reference.At(pairs[0].ReferenceFrame).Format;
        var distortedFormat = distorted.At(pairs[0].Frame).Format;

        using var comparer = new FrameComparer(pool, simd);
        using var converter = new FrameConverter();
        List<ComparedFrame> compared = [];
        foreach (var (frame, referenceFrame, offset) in pairs)
        {
            cancellation.ThrowIfCancellationRequested();
            var both = await Task.WhenAll(Task.Run(() => reference.At(referenceFrame)), Task.Run(() => distorted.At(frame)));
            using var original = converter.Convert(both[0], both[0].Format with { BitDepth = format.BitDepth });
            using var copy = converter.Convert(both[1], original.Format);
            var (errors, ssim) = comparer.Compare(original, copy);
            compared.Add(new ComparedFrame(frame, both[1].Time.TotalSeconds, referenceFrame, offset, errors, ssim));
        }

        return new RecordingComparison(format, distortedFormat, thumbnails[0].Count, thumbnails[1].Count, compared);
    }
}
