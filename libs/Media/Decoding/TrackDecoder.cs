using FFmpeg.AutoGen;
using Framewatch.Frames;

namespace Framewatch.Media;

/// <summary>Decodes one stream. Damaged packets are no error: what the decoder makes of them is what we measure.</summary>
internal sealed unsafe class TrackDecoder : IDisposable
{
    private const int MaxErrorsInARow = 16;

    private readonly AVStream* stream;
    private readonly MediaInput? settings;
    private readonly IReadOnlyDictionary<string, string> facts;
    private Codec codec;
    private AVCodecID codecId;
    private bool awaitsKeyFrame;

    /// <param name="stream">The stream to decode.</param>
    /// <param name="settings">The video decoder's settings; null for sound.</param>
    /// <param name="facts">Options for what the packets do not tell. The settings overrule them.</param>
    public TrackDecoder(AVStream* stream, MediaInput? settings = null, IReadOnlyDictionary<string, string>? facts = null)
    {
        this.facts = facts ?? new Dictionary<string, string>();
        this.stream = stream;
        this.settings = settings;
        codec = Open();
    }

    /// <summary>What <see cref="Receive"/> gave last.</summary>
    public AVFrame* Frame => codec.Frame;

    public string CodecName { get; private set; } = "";

    public TimeSpan? FrameTime => ToTime(FFmpegLibrary.Fields.TimestampOf(Frame));

    public TimeSpan? ToTime(long timestamp)
    {
        var unit = FFmpegLibrary.Fields.TimeBaseOf(stream);
        if (timestamp == ffmpeg.AV_NOPTS_VALUE || unit.den <= 0)
        {
            return null;
        }

        // Sums of a few such times must not overflow.
        var ticks = (Int128)timestamp * unit.num * TimeSpan.TicksPerSecond / unit.den;
        return Int128.Abs(ticks) < long.MaxValue / 16 ? new TimeSpan((long)ticks) : null;
    }

    /// <summary>Takes a packet, or null at the end. Call <see cref="Receive"/> until it fails before the next.</summary>
    public void Send(AVPacket* packet)
    {
        var current = FFmpegLibrary.Fields.ParametersOf(stream)->codec_id;
        if (current != codecId && ffmpeg.avcodec_find_decoder(current) != null)
        {
            var next = Open();
            codec.Dispose();
            codec = next;
        }

        awaitsKeyFrame &= packet != null && (packet->flags & ffmpeg.AV_PKT_FLAG_KEY) == 0;
        if (!awaitsKeyFrame)
        {
            ffmpeg.avcodec_send_packet(codec.Context, packet);
        }
    }

    /// <summary>False when the decoder needs another packet, or has given everything.</summary>
    public bool Receive()
    {
        for (var errors = 0; errors < MaxErrorsInARow; errors++)
        {
            var result = ffmpeg.avcodec_receive_frame(codec.Context, codec.Frame);
            if (result >= 0 || result == ffmpeg.AVERROR_EOF || result == ffmpeg.AVERROR(ffmpeg.EAGAIN))
            {
                return result >= 0;
            }
        }

        return false;
    }

    public void Dispose() => codec.Dispose();

    private Codec Open()
    {
        var parameters = FFmpegLibrary.Fields.ParametersOf(stream);
        codecId = parameters->codec_id;
        CodecName = ffmpeg.avcodec_get_name(codecId);
        var decoder = ffmpeg.avcodec_find_decoder(codecId);
        if (decoder == null)
        {
            throw new MediaException($"this FFmpeg cannot decode the video format ({CodecName})");
        }

        // Unlike the others, this decoder shows grey pictures when it is tuned in between key frames.
        awaitsKeyFrame = CodecName == "hevc";
        var unit = FFmpegLibrary.Fields.TimeBaseOf(stream);
        using var options = new OptionSet().Set("threads", settings?.DecodeThreads ?? 1)
            .Set("pkt_timebase", $"{unit.num}/{unit.den}")
            .Set("max_pixels", 4 * PictureFormat.MaxPixels);
        if (settings is null)
        {
            // AC-3's range compression is for small loudspeakers; loudness is defined without it.
            return Codec.Open(decoder, options.Set("drc_scale", 0), parameters);
        }

        var opened = Codec.Open(decoder, options.SetAll(facts).SetAll(settings.DecoderOptions), parameters);
        try
        {
            options.RequireUsed(settings.DecoderOptions, "full");
            return opened;
        }
        catch
        {
            opened.Dispose();
            throw;
        }
    }
}
