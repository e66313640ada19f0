using FFmpeg.AutoGen;
using Framewatch.Frames;

namespace Framewatch.Media;

/// <summary>Encodes frames of any format as 8-bit 4:2:0 video of one size, on the caller's thread.</summary>
internal sealed unsafe class VideoEncoder : IDisposable
{
    private readonly Scaler scaler = new("bicubic");
    private readonly PictureShape shape;
    private readonly Codec codec;

    public VideoEncoder(string name, int width, int height, AVRational timeBase, OptionSet options)
    {
        var encoder = ffmpeg.avcodec_find_encoder_by_name(name);
        if (encoder == null)
        {
            throw new MediaException($"this FFmpeg was built without the {name} encoder", MediaProblem.FFmpeg);
        }

        shape = new PictureShape(width, height, "yuv420p", FullRange: false);
        TimeBase = timeBase;
        options.Set("video_size", $"{width}x{height}").Set("pixel_format", shape.PixelFormat).Set("threads", 1)
            .Set("time_base", $"{timeBase.num}/{timeBase.den}");
        codec = Codec.Open(encoder, options);
        codec.Frame->width = width;
        codec.Frame->height = height;
        codec.Frame->format = (int)ffmpeg.av_get_pix_fmt(shape.PixelFormat);
        FFmpegLibrary.Check(ffmpeg.av_frame_get_buffer(codec.Frame, 0), "allocate a picture");
    }

    /// <summary>The duration of a frame, in seconds.</summary>
    public AVRational TimeBase { get; }

    public AVCodecContext* Context => codec.Context;

    /// <summary>Takes a frame. Call <see cref="Receive"/> until it gives null before the next.</summary>
    /// <param name="frame">It is not kept.</param>
    /// <param name="number">Its time in frames, which must rise.</param>
    public void Send(Frame frame, long number)
    {
        FFmpegLibrary.Check(ffmpeg.av_frame_make_writable(codec.Frame), "allocate a picture");
        scaler.Prepare(PictureShape.Of(frame.Format), shape);
        scaler.Convert(frame, codec.Frame);
        codec.Frame->pts = number;
        FFmpegLibrary.Check(ffmpeg.avcodec_send_frame(codec.Context, codec.Frame), "encode a picture");
    }

    /// <summary>Lets <see cref="Receive"/> give the pictures that the encoder has held back.</summary>
    public void Finish() => FFmpegLibrary.Check(ffmpeg.avcodec_send_frame(codec.Context, null), "finish encoding");

    /// <summary>The next coded picture, valid until the next call; null if there is none yet.</summary>
    public AVPacket* Receive()
    {
        var result = ffmpeg.avcodec_receive_packet(codec.Context, codec.Packet);
        if (result == ffmpeg.AVERROR_EOF || result == ffmpeg.AVERROR(ffmpeg.EAGAIN))
        {
            return null;
        }

        FFmpegLibrary.Check(result, "encode a picture");
        return codec.Packet;
    }

    public void Dispose()
    {
        codec.Dispose();
        scaler.Dispose();
    }
}
