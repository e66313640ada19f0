using Framewatch.Frames;

namespace Framewatch.Media;

/// <summary>Converts frames to another size and format with care, for measuring. It is for one thread at a time.</summary>
public sealed class FrameConverter : IDisposable
{
    private readonly Scaler scaler = new("bicubic");
    private readonly FramePool pool = new();

    /// <summary>The frame in that format, which the caller disposes. One that needs no change is not copied.</summary>
    public Frame Convert(Frame frame, PictureFormat format)
    {
        if (PictureShape.Of(frame.Format) == PictureShape.Of(format))
        {
            return frame.Retain();
        }

        FFmpegLibrary.Load();
        scaler.Prepare(PictureShape.Of(frame.Format), PictureShape.Of(format));
        var converted = pool.Rent(format);
        converted.Colour = frame.Colour.For(frame.Format);
        scaler.Convert(frame, converted);
        return converted;
    }

    public void Dispose()
    {
        scaler.Dispose();
        pool.Dispose();
    }
}
