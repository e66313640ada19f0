using FFmpeg.AutoGen;
using Framewatch.Frames;

namespace Framewatch.Media;

/// <summary>Turns decoded pictures of any pixel format into pooled planar frames.</summary>
internal sealed unsafe class PictureConverter : IDisposable
{
    // Encoders switch the scan flag from picture to picture, and bit errors flip it. Measuring a progressive picture by
    // field does little harm, so going back to progressive takes far longer.
    private const int FramesToTurnInterlaced = 3;
    private const int FramesToLeaveInterlaced = 250;

    private readonly FramePool pool = new();
    private readonly Scaler scaler = new("bicubic");
    private (int Width, int Height, int Format, bool FullRange) seen;
    private PictureShape source;
    private PictureFormat format;
    private bool isYuv;
    private bool needsScaler;
    private int framesOfOtherScan;

    /// <summary>Why the last picture that was refused could not be taken.</summary>
    public string? Refusal { get; private set; }

    /// <summary>Null for a picture beyond the limits, such as a damaged header can announce.</summary>
    public Frame? Convert(AVFrame* picture)
    {
        var fields = FFmpegLibrary.Fields;
        var scan = fields.FieldsOf(picture) switch
        {
            (false, _) => Scan.Progressive,
            (_, true) => Scan.TopFieldFirst,
            _ => Scan.BottomFieldFirst,
        };
        var shape = (picture->width, picture->height, picture->format, fields.RangeOf(picture) == AVColorRange.AVCOL_RANGE_JPEG);
        if (shape != seen)
        {
            seen = shape;
            Classify(scan);
        }

        if (format.Problem() is { } problem)
        {
            Refusal = problem;
            return null;
        }

        FollowScan(scan);
        if (needsScaler)
        {
            scaler.Prepare(source, PictureShape.Of(format));
        }

        var frame = pool.Rent(format);
        frame.HasDecoderErrors = fields.HasErrors(picture);

        // libswscale makes YUV with BT.601's matrix, whatever the size.
        frame.Colour = isYuv ? fields.ColourOf(picture) : fields.ColourOf(picture) with { Matrix = ColourMatrix.Bt601 };
        if (needsScaler)
        {
            scaler.Convert(picture, frame);
        }
        else
        {
            Copy(picture, frame);
        }

        return frame;
    }

    public void Dispose()
    {
        scaler.Dispose();
        pool.Dispose();
    }

    private static void Copy(AVFrame* picture, Frame frame)
    {
        for (var index = 0u; index < PictureFormat.Planes; index++)
        {
            var plane = frame[(int)index];
            ffmpeg.av_image_copy_plane(
                plane.Data, plane.Stride, picture->data[index], picture->linesize[index], plane.RowBytes, plane.Height);
        }
    }

    private void Classify(Scan scan)
    {
        var layout = ffmpeg.av_pix_fmt_desc_get((AVPixelFormat)seen.Format);
        var name = FFmpegLibrary.Text(layout->name);

        // RGB and grey become what 'ffmpeg -pix_fmt yuv420p' makes of them, so that a screenshot measures like its video.
        isYuv = layout->nb_components >= 3 && (layout->flags & ffmpeg.AV_PIX_FMT_FLAG_RGB) == 0;
        var chroma = !isYuv ? ChromaLayout.Yuv420
            : layout->log2_chroma_w == 0 ? ChromaLayout.Yuv444
            : layout->log2_chroma_h == 0 ? ChromaLayout.Yuv422
            : ChromaLayout.Yuv420;
        var fullRange = isYuv && (seen.FullRange || name.StartsWith("yuvj", StringComparison.Ordinal));
        format = new PictureFormat(seen.Width, seen.Height, chroma, layout->comp[0].depth > 8 ? 10 : 8, fullRange, scan);
        source = new PictureShape(seen.Width, seen.Height, name, fullRange);
        needsScaler = name.Replace("yuvj", "yuv", StringComparison.Ordinal) != PictureShape.Of(format).PixelFormat;
    }

    private void FollowScan(Scan scan)
    {
        framesOfOtherScan = scan == format.Scan ? 0 : framesOfOtherScan + 1;
        if (framesOfOtherScan >= (format.Interlaced ? FramesToLeaveInterlaced : FramesToTurnInterlaced))
        {
            format = format with { Scan = scan };
            framesOfOtherScan = 0;
        }
    }
}
