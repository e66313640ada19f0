using Framewatch.Frames;

namespace Framewatch.Media;

/// <summary>
/// Makes small copies of frames for viewing, not for measuring. A change of size sets it up again. It is for one thread
/// at a time.
/// </summary>
public sealed class FrameScaler : IDisposable
{
    private readonly Scaler scaler = new("area");
    private readonly FramePool pool = new();

    /// <summary>
    /// A pooled copy, which the caller disposes, with the frame's number and time. It is 8-bit full-range 4:2:0, so that
    /// a <see cref="PreviewEncoder"/> has nothing to convert at the same size.
    /// </summary>
    public Frame Scale(Frame frame, int width, int height)
    {
        FFmpegLibrary.Load();
        var format = new PictureFormat(width, height, FullRange: true);
        var rowStep = Prepare(scaler, frame.Format, PictureShape.Of(format));
        var small = pool.Rent(format);
        scaler.Convert(frame, rowStep, small);
        (small.Number, small.Time, small.Duration) = (frame.Number, frame.Time, frame.Duration);
        small.PixelAspect = frame.PixelAspect * frame.Format.Width / frame.Format.Height * height / width;
        return small;
    }

    public void Dispose()
    {
        scaler.Dispose();
        pool.Dispose();
    }

    /// <summary>
    /// Scaling costs by the rows that it reads, and two for each row of the copy are enough against jagged edges.
    /// An even step reads one field of an interlaced picture, which keeps motion from combing.
    /// </summary>
    /// <returns>The step from one row that is read to the next.</returns>
    internal static int Prepare(Scaler scaler, PictureFormat format, PictureShape target)
    {
        var step = Math.Max(1, format.Height / (2 * target.Height));
        step = format.Interlaced && format.Height >= 16 ? Math.Max(2, step & ~1) : step;
        scaler.Prepare(PictureShape.Of(format) with { Height = format.Height / step }, target);
        return step;
    }
}
