using System.Buffers;
using FFmpeg.AutoGen;
using Framewatch.Frames;

namespace Framewatch.Media;

/// <summary>What a <see cref="BroadcastEncoder"/> makes.</summary>
/// <param name="Width">Even.</param>
/// <param name="Height">Even.</param>
/// <param name="FrameRate">Frames a second.</param>
/// <param name="Kbps">The rate of the whole transport stream; at least 500.</param>
/// <param name="ServiceName">The programme's name, as receivers list it.</param>
public sealed record BroadcastFormat(int Width, int Height, int FrameRate, int Kbps, string ServiceName);

/// <summary>
/// Makes a live H.264 transport stream of one programme. Null packets keep its rate constant, so a byte's place in the
/// stream is the time at which to send it. A receiver can tune in every second.
/// </summary>
public sealed unsafe class BroadcastEncoder : IDisposable
{
    private readonly VideoEncoder encoder;
    private AVFormatContext* muxer;

    /// <exception cref="MediaException">FFmpeg has no H.264 encoder.</exception>
    public BroadcastEncoder(BroadcastFormat format)
    {
        FFmpegLibrary.Load();

        // Packet headers take a share of the rate, and tables, clock references and padding a fixed part. The buffer of
        // half a second is shorter than the muxer's delay, so that no picture is late.
        var videoRate = (format.Kbps * 920L) - 130_000 - (1000 * format.FrameRate);
        using var video = new OptionSet().Set("preset", "superfast").Set("tune", "zerolatency").Set("profile", "main")
            .Set("crf", 20).Set("maxrate", videoRate).Set("bufsize", videoRate / 2).Set("g", format.FrameRate).Set("aspect", 1)
            .Set("colorspace", "bt709").Set("color_primaries", "bt709").Set("color_trc", "bt709");
        encoder = new VideoEncoder("libx264", format.Width, format.Height, new() { num = 1, den = format.FrameRate }, video);
        try
        {
            OpenMuxer(format);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <param name="frame">The picture, which is not kept.</param>
    /// <param name="number">Its time in frames. It must rise, and may skip.</param>
    /// <param name="output">Gets whole transport packets, up to the end of this picture.</param>
    public void Encode(Frame frame, long number, IBufferWriter<byte> output)
    {
        encoder.Send(frame, number);
        for (AVPacket* packet; (packet = encoder.Receive()) != null;)
        {
            ffmpeg.av_packet_rescale_ts(packet, encoder.TimeBase, FFmpegLibrary.Fields.TimeBaseOf(muxer->streams[0]));
            StartCollecting();
            Collect(ffmpeg.av_write_frame(muxer, packet), output);
        }
    }

    public void Dispose()
    {
        ffmpeg.avformat_free_context(muxer);
        muxer = null;
        encoder.Dispose();
    }

    private void OpenMuxer(BroadcastFormat format)
    {
        AVFormatContext* context = null;
        FFmpegLibrary.Check(ffmpeg.avformat_alloc_output_context2(&context, null, "mpegts", null), "make a transport stream");
        muxer = context;
        var parameters = FFmpegLibrary.Fields.ParametersOf(ffmpeg.avformat_new_stream(muxer, null));
        FFmpegLibrary.Check(ffmpeg.avcodec_parameters_from_context(parameters, encoder.Context), "describe the video");

        // The muxer takes the names from a programme, whose metadata, unlike the context's, stays in place between versions.
        var programme = ffmpeg.av_new_program(muxer, 1);
        ffmpeg.av_program_add_stream_index(muxer, 1, 0);
        ffmpeg.av_dict_set(&programme->metadata, "service_name", format.ServiceName, 0);
        ffmpeg.av_dict_set(&programme->metadata, "service_provider", "Framewatch", 0);
        using var options = new OptionSet().Set("muxrate", format.Kbps * 1000L).Set("max_delay", 700_000).Set("pcr_period", 30);

        // Tables come with the pictures, so the header has no bytes of its own.
        StartCollecting();
        Collect(ffmpeg.avformat_write_header(muxer, options.Entries), new ArrayBufferWriter<byte>());
    }

    private void StartCollecting() => FFmpegLibrary.Check(ffmpeg.avio_open_dyn_buf(&muxer->pb), "allocate a buffer");

    private void Collect(int result, IBufferWriter<byte> output)
    {
        byte* bytes;
        var length = ffmpeg.avio_close_dyn_buf(muxer->pb, &bytes);
        muxer->pb = null;
        output.Write(new ReadOnlySpan<byte>(bytes, length));
        ffmpeg.av_free(bytes);
        FFmpegLibrary.Check(result, "write a transport stream");
    }
}
