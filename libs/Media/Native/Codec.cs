using FFmpeg.AutoGen;

namespace Framewatch.Media;

/// <summary>An open decoder or encoder, with the one frame and the one packet that pass through it.</summary>
internal sealed unsafe class Codec : IDisposable
{
    private Codec(AVCodec* codec)
    {
        Context = ffmpeg.avcodec_alloc_context3(codec);
        Frame = ffmpeg.av_frame_alloc();
        Packet = ffmpeg.av_packet_alloc();
    }

    public AVCodecContext* Context { get; private set; }

    public AVFrame* Frame { get; private set; }

    public AVPacket* Packet { get; private set; }

    /// <param name="codec">The decoder or encoder.</param>
    /// <param name="options">Everything is set by name, since the context's fields move between versions.</param>
    /// <param name="parameters">The stream to decode, or null for an encoder.</param>
    public static Codec Open(AVCodec* codec, OptionSet options, AVCodecParameters* parameters = null)
    {
        var opened = new Codec(codec);
        var result = parameters == null ? 0 : ffmpeg.avcodec_parameters_to_context(opened.Context, parameters);
        result = result < 0 ? result : ffmpeg.avcodec_open2(opened.Context, codec, options.Entries);
        if (result < 0)
        {
            opened.Dispose();
            throw new MediaException(
                $"the {FFmpegLibrary.Text(codec->name)} codec cannot be set up: {FFmpegLibrary.Describe(result)}");
        }

        return opened;
    }

    /// <summary>The size that probing found, or zeros.</summary>
    public static (int Width, int Height) SizeOf(AVCodecParameters* parameters)
    {
        var context = ffmpeg.avcodec_alloc_context3(null);
        int width = 0, height = 0;
        if (ffmpeg.avcodec_parameters_to_context(context, parameters) >= 0)
        {
            ffmpeg.av_opt_get_image_size(context, "video_size", 0, &width, &height);
        }

        ffmpeg.avcodec_free_context(&context);
        return (width, height);
    }

    /// <summary>The number of sound channels that probing found, or zero.</summary>
    public static int ChannelsOf(AVCodecParameters* parameters)
    {
        var context = ffmpeg.avcodec_alloc_context3(null);
        AVChannelLayout layout = default;
        if (ffmpeg.avcodec_parameters_to_context(context, parameters) >= 0)
        {
            ffmpeg.av_opt_get_chlayout(context, "ch_layout", 0, &layout);
        }

        var channels = layout.nb_channels;
        ffmpeg.av_channel_layout_uninit(&layout);
        ffmpeg.avcodec_free_context(&context);
        return channels;
    }

    public void Dispose()
    {
        var context = Context;
        var frame = Frame;
        var packet = Packet;
        ffmpeg.avcodec_free_context(&context);
        ffmpeg.av_frame_free(&frame);
        ffmpeg.av_packet_free(&packet);
        Context = null;
        Frame = null;
        Packet = null;
    }
}
