using FFmpeg.AutoGen;

namespace Framewatch.Media;

/// <summary>Encodes pictures of one shape, each to a file of its own.</summary>
internal sealed unsafe class StillEncoder : IDisposable
{
    private readonly Codec codec;

    public StillEncoder(string name, PictureShape shape, OptionSet options)
    {
        var encoder = ffmpeg.avcodec_find_encoder_by_name(name);
        if (encoder == null)
        {
            throw new MediaException($"this FFmpeg has no {name} encoder", MediaProblem.FFmpeg);
        }

        options.Set("video_size", $"{shape.Width}x{shape.Height}").Set("pixel_format", shape.PixelFormat)
            .Set("color_range", "pc").Set("time_base", "1/25").Set("threads", 1).Set("flags", "+bitexact");
        codec = Codec.Open(encoder, options);
        codec.Frame->width = shape.Width;
        codec.Frame->height = shape.Height;
        codec.Frame->format = (int)ffmpeg.av_get_pix_fmt(shape.PixelFormat);
        codec.Frame->pts = 0;
        FFmpegLibrary.Fields.RangeOf(codec.Frame) = AVColorRange.AVCOL_RANGE_JPEG;
        FFmpegLibrary.Check(ffmpeg.av_frame_get_buffer(codec.Frame, 0), "allocate a picture");
    }

    /// <summary>The picture to fill before <see cref="Encode"/>.</summary>
    public AVFrame* Canvas()
    {
        FFmpegLibrary.Check(ffmpeg.av_frame_make_writable(codec.Frame), "allocate a picture");
        return codec.Frame;
    }

    /// <summary>The file's bytes, valid until the next call.</summary>
    public ReadOnlySpan<byte> Encode()
    {
        codec.Frame->pts++;
        FFmpegLibrary.Check(ffmpeg.avcodec_send_frame(codec.Context, codec.Frame), "encode a picture");
        FFmpegLibrary.Check(ffmpeg.avcodec_receive_packet(codec.Context, codec.Packet), "encode a picture");
        return new ReadOnlySpan<byte>(codec.Packet->data, codec.Packet->size);
    }

    public void Dispose() => codec.Dispose();
}
