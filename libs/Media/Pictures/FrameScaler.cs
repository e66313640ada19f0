using Framewatch.Frames;

namespace Framewatch.Media;

/// <summary>
/// Makes small copies of frames for viewing, not for measuring. A change of size sets it up again. It is for one thread
/// at a time.
/// </summary>
public sealed unsafe class FrameScaler : IDisposable
{
    private readonly FramePool pool = new();
    private (PictureFormat From, int Width, int Height) setUp;
    private PlaneScaler[] scalers = [];

    /// <summary>
    /// A pooled copy, which the caller disposes, with the frame's number and time. It is 8-bit full-range 4:2:0, and
    /// keeps the frame's colour space, since most copies are never shown; see <see cref="ColourConverter"/>.
    /// </summary>
    public Frame Scale(Frame frame, int width, int height)
    {
        var small = pool.Rent(new PictureFormat(width, height, FullRange: true));
        for (var plane = 0; plane < PictureFormat.Planes; plane++)
        {
            Scale(frame, plane, width, height, small[plane].Data, small[plane].Stride);
        }

        small.Number = frame.Number;
        small.Time = frame.Time;
        small.Duration = frame.Duration;
        small.Colour = frame.Colour.For(frame.Format);
        small.PixelAspect = frame.PixelAspect * frame.Format.Width / frame.Format.Height * height / width;
        return small;
    }

    public void Dispose() => pool.Dispose();

    /// <summary>One plane of a 4:2:0 picture of the given size. The target's rows need room for a multiple of 8 bytes.</summary>
    private void Scale(Frame frame, int plane, int width, int height, byte* target, int stride)
    {
        var format = frame.Format;
        if (setUp != (format, width, height))
        {
            setUp = (format, width, height);
            scalers = [new(format.Width, width, height), new(format.PlaneWidth(1), (width + 1) / 2, (height + 1) / 2)];
        }

        // Scaling costs by the rows that it reads, and two for each row of the copy are enough against jagged edges.
        // An even step reads one field of an interlaced picture, which keeps motion from combing.
        var step = Math.Max(1, format.Height / (2 * height));
        step = format.Interlaced && format.Height >= 16 ? Math.Max(2, step & ~1) : step;
        var all = frame[plane];
        var rows = new Plane(all.Data, all.Width, Math.Max(1, all.Height / step), all.Stride * step, format.BytesPerSample);
        var range = format.FullRange ? SampleRange.Full : plane == 0 ? SampleRange.LimitedLuma : SampleRange.LimitedChroma;
        scalers[Math.Min(plane, 1)].Scale(rows, range, target, stride);
    }
}
