using FFmpeg.AutoGen;
using Framewatch.Frames;

namespace Framewatch.Media;

/// <summary>
/// Scales frames down and encodes them as JPEG. A change of size or quality sets it up again, so keep one for each
/// channel and size. It is for one thread at a time.
/// </summary>
public sealed unsafe class PreviewEncoder : IDisposable
{
    private const int MinSide = 16;

    // Fitting the code tables saves bytes at the cost of a second pass, which pays only at the quality for poor links.
    private const int FinestFitted = 8;

    private readonly FrameScaler scaler = new();
    private TurboJpeg? turbo;
    private StillEncoder? encoder;
    private (PictureShape Shape, int Quantiser) setUp;

    /// <summary>Whether this machine has libjpeg-turbo's TurboJPEG library, with which most previews cost far less.</summary>
    public static bool IsAccelerated => TurboJpeg.IsPresent;

    /// <summary>The even size, no wider than <paramref name="maxWidth"/> or the frame, that has square pixels.</summary>
    public static (int Width, int Height) Fit(Frame frame, int maxWidth)
    {
        var shownWidth = frame.Format.Width * frame.PixelAspect;
        var width = Math.Min(maxWidth, shownWidth);
        var height = Even(width * frame.Format.Height / shownWidth);

        // Very wide pixels can stretch a large picture past what a frame holds.
        return (Math.Min(Even(width), PictureFormat.MaxPixels / height / 2 * 2), height);

        static int Even(double side) => Math.Clamp(2 * (int)Math.Round(side / 2), MinSide, PictureFormat.MaxSide);
    }

    /// <param name="frame">The picture, which is not kept.</param>
    /// <param name="width">The preview's width; see <see cref="Fit"/>.</param>
    /// <param name="height">The preview's height.</param>
    /// <param name="quality">1 to 100, roughly as in libjpeg.</param>
    /// <returns>A JPEG file, valid until the next call.</returns>
    public ReadOnlySpan<byte> Encode(Frame frame, int width, int height, int quality)
    {
        quality = Math.Clamp(quality, 1, 100);
        var quantiser = Quantiser(quality);
        using var small = scaler.Scale(frame, width, height);

        // JPEG knows only BT.601.
        ColourConverter.Convert(small, ColourMatrix.Bt601);

        // TurboJPEG cannot fit its tables, and reads a whole pair of samples at an odd edge.
        if (quantiser < FinestFitted && (width | height) % 2 == 0 && IsAccelerated)
        {
            return (turbo ??= new TurboJpeg()).Encode(small, quality);
        }

        FFmpegLibrary.Load();
        var target = new PictureShape(width, height, "yuv420p", FullRange: true);
        if (encoder is null || setUp != (target, quantiser))
        {
            encoder?.Dispose();
            encoder = null;
            using var options = new OptionSet().Set("qmin", quantiser).Set("qmax", quantiser)
                .Set("huffman", quantiser >= FinestFitted ? "optimal" : "default");
            encoder = new StillEncoder("mjpeg", target, options);
            setUp = (target, quantiser);
        }

        var canvas = encoder.Canvas();
        for (var index = 0u; index < PictureFormat.Planes; index++)
        {
            var plane = small[(int)index];
            ffmpeg.av_image_copy_plane(
                canvas->data[index], canvas->linesize[index], plane.Data, plane.Stride, plane.RowBytes, plane.Height);
        }

        return encoder.Encode();
    }

    public void Dispose()
    {
        encoder?.Dispose();
        turbo?.Dispose();
        encoder = null;
        turbo = null;
        scaler.Dispose();
    }

    /// <summary>libjpeg's percentage of the standard table, which FFmpeg's table matches at a quantiser of about 12.</summary>
    private static int Quantiser(int quality)
    {
        var percent = quality < 50 ? 5000 / quality : 200 - 2 * quality;
        return Math.Clamp((percent * 12 + 50) / 100, 2, 31);
    }
}
