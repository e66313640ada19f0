using FFmpeg.AutoGen;
using Framewatch.Frames;

namespace Framewatch.Media;

/// <summary>One side of a conversion. Formats go by name, since their numbers differ between FFmpeg versions.</summary>
internal readonly record struct PictureShape(int Width, int Height, string PixelFormat, bool FullRange)
{
    public static PictureShape Of(PictureFormat format) => new(
        format.Width,
        format.Height,
        (format.Chroma, format.BitDepth) switch
        {
            (ChromaLayout.Yuv420, 8) => "yuv420p",
            (ChromaLayout.Yuv422, 8) => "yuv422p",
            (ChromaLayout.Yuv444, 8) => "yuv444p",
            (ChromaLayout.Yuv420, _) => "yuv420p10le",
            (ChromaLayout.Yuv422, _) => "yuv422p10le",
            _ => "yuv444p10le",
        },
        format.FullRange);
}

/// <summary>Converts pictures with libswscale, which is set up again only when a shape changes.</summary>
internal sealed unsafe class Scaler(string flags) : IDisposable
{
    private readonly byte*[] sourceData = new byte*[4];
    private readonly int[] sourceStrides = new int[4];
    private readonly byte*[] targetData = new byte*[4];
    private readonly int[] targetStrides = new int[4];
    private SwsContext* context;
    private (PictureShape From, PictureShape To, ColourMatrix? Matrix) shapes;

    /// <param name="from">The source.</param>
    /// <param name="to">The target.</param>
    /// <param name="matrix">The source's, on the way to RGB.</param>
    public void Prepare(PictureShape from, PictureShape to, ColourMatrix? matrix = null)
    {
        if (context != null && shapes == (from, to, matrix))
        {
            return;
        }

        Dispose();
        using var options = new OptionSet().Set("sws_flags", flags)
            .Set("srcw", from.Width).Set("srch", from.Height).Set("src_range", from.FullRange ? 1 : 0)
            .Set("dstw", to.Width).Set("dsth", to.Height).Set("dst_range", to.FullRange ? 1 : 0)
            .Set("src_format", (int)ffmpeg.av_get_pix_fmt(from.PixelFormat))
            .Set("dst_format", (int)ffmpeg.av_get_pix_fmt(to.PixelFormat));
        context = ffmpeg.sws_alloc_context();
        if (ffmpeg.av_opt_set_dict(context, options.Entries) < 0 || ffmpeg.sws_init_context(context, null, null) < 0)
        {
            Dispose();
            throw new MediaException($"{from.Width}x{from.Height} pictures in {from.PixelFormat} cannot be converted");
        }

        if (matrix is not null)
        {
            // libswscale numbers the matrices as H.273 does.
            var weights = *(int_array4*)ffmpeg.sws_getCoefficients((int)matrix);
            ffmpeg.sws_setColorspaceDetails(context, weights, from.FullRange ? 1 : 0, weights, 1, 0, 1 << 16, 1 << 16);
        }

        shapes = (from, to, matrix);
    }

    public void Convert(AVFrame* source, Frame target)
    {
        Point(source, sourceData, sourceStrides);
        Point(target, targetData, targetStrides);
        Run();
    }

    public void Convert(Frame source, AVFrame* target)
    {
        Point(source, sourceData, sourceStrides);
        Point(target, targetData, targetStrides);
        Run();
    }

    public void Convert(Frame source, Frame target)
    {
        Point(source, sourceData, sourceStrides);
        Point(target, targetData, targetStrides);
        Run();
    }

    public void Dispose()
    {
        if (context != null)
        {
            ffmpeg.sws_freeContext(context);
            context = null;
        }
    }

    private static void Point(AVFrame* frame, byte*[] data, int[] strides)
    {
        for (var plane = 0u; plane < data.Length; plane++)
        {
            data[plane] = frame->data[plane];
            strides[plane] = frame->linesize[plane];
        }
    }

    private static void Point(Frame frame, byte*[] data, int[] strides)
    {
        for (var plane = 0; plane < PictureFormat.Planes; plane++)
        {
            data[plane] = frame[plane].Data;
            strides[plane] = frame[plane].Stride;
        }
    }

    private void Run() => FFmpegLibrary.Check(
        ffmpeg.sws_scale(context, sourceData, sourceStrides, 0, shapes.From.Height, targetData, targetStrides),
        "convert a picture");
}
