using Framewatch.Frames;

namespace Framewatch.Media;

/// <summary>
/// HEVC codes interlaced video as separate fields, and FFmpeg hands each out as a picture of half the height. Measured so,
/// a still would seem to move up and down by a line.
/// </summary>
internal sealed class FieldWeaver : IDisposable
{
    private readonly FramePool pool = new();
    private (Frame Field, TimeSpan? Stamp)? first;
    private bool? topFirst;

    /// <summary>Some encoders mark whole frames as fields. A real field is at least twice as wide as it is high.</summary>
    public static bool CanBeField(PictureFormat format) =>
        format.Width >= 2 * format.Height && format.Height % 2 == 0
        && (format with { Height = 2 * format.Height }).Problem() is null;

    /// <summary>Takes over a field, and gives a frame for each pair. A field whose partner was lost is left out.</summary>
    public (Frame Frame, TimeSpan? Stamp)? Add(Frame field, bool isTop, TimeSpan? stamp)
    {
        topFirst ??= isTop;
        var held = first;
        first = null;
        using var earlier = held?.Field;
        if (isTop == topFirst)
        {
            first = (field, stamp);
            return null;
        }

        using var later = field;
        if (earlier is null || earlier.Format with { Scan = later.Format.Scan } != later.Format)
        {
            return null;
        }

        var scan = isTop ? Scan.BottomFieldFirst : Scan.TopFieldFirst;
        var frame = pool.Rent(later.Format with { Height = 2 * later.Format.Height, Scan = scan });
        frame.Colour = later.Colour;
        frame.HasDecoderErrors = earlier.HasDecoderErrors || later.HasDecoderErrors;
        CopyRows(earlier, frame, isTop ? 1 : 0);
        CopyRows(later, frame, isTop ? 0 : 1);
        return (frame, held!.Value.Stamp);
    }

    public void Dispose()
    {
        first?.Field.Dispose();
        first = null;
        pool.Dispose();
    }

    private static void CopyRows(Frame field, Frame frame, int parity)
    {
        for (var index = 0; index < PictureFormat.Planes; index++)
        {
            var source = field[index];
            var target = frame[index];
            for (var y = 0; y < source.Height; y++)
            {
                source.Row(y).CopyTo(target.Row(2 * y + parity));
            }
        }
    }
}
