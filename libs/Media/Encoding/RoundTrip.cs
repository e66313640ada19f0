using FFmpeg.AutoGen;
using Framewatch.Frames;

namespace Framewatch.Media;

/// <summary>What a <see cref="RoundTrip"/> encodes.</summary>
/// <param name="Codec"><c>h264</c>, <c>h264-baseline</c>, <c>hevc</c> or <c>mpeg2</c>.</param>
/// <param name="Width">Even.</param>
/// <param name="Height">Even.</param>
/// <param name="FrameRate">Frames a second.</param>
/// <param name="Kbps">The mean bit rate to aim for.</param>
public sealed record TrialEncoding(string Codec, int Width, int Height, double FrameRate, double Kbps);

/// <summary>
/// Encodes frames in one pass at a variable bit rate and decodes them again, in memory, to show what the encoding does to
/// them. The same frames always give the same result.
/// </summary>
public sealed unsafe class RoundTrip : IDisposable
{
    private readonly PictureConverter converter = new();
    private readonly VideoEncoder encoder;
    private readonly Codec decoder;
    private long frames;
    private long bytes;

    /// <exception cref="MediaException">FFmpeg lacks the codec, or it cannot do this.</exception>
    public RoundTrip(TrialEncoding encoding)
    {
        FFmpegLibrary.Load();
        using var options = new OptionSet().Set("b", (long)(encoding.Kbps * 1000));
        var (encoderName, decoderName) = Choose(encoding, options);
        encoder = new VideoEncoder(encoderName, encoding.Width, encoding.Height, TimeBaseOf(encoding.FrameRate), options);
        using var decoding = new OptionSet().Set("threads", 1);
        decoder = Codec.Open(ffmpeg.avcodec_find_decoder_by_name(decoderName), decoding);
    }

    /// <summary>
    /// The bit rate that came out, once it has finished. An encoder misses its aim, most of all on a short clip.
    /// </summary>
    public double Kbps => bytes * 8 / 1000.0 / (frames * ffmpeg.av_q2d(encoder.TimeBase));

    /// <param name="frame">The next frame, which is not kept; null after the last.</param>
    /// <param name="decoded">Is lent each frame that has come through, in order. They lag behind those that go in.</param>
    public void Send(Frame? frame, Action<Frame> decoded)
    {
        if (frame is null)
        {
            encoder.Finish();
        }
        else
        {
            encoder.Send(frame, frames++);
        }

        for (AVPacket* packet; (packet = encoder.Receive()) != null;)
        {
            bytes += packet->size;
            Decode(packet, decoded);
        }

        if (frame is null)
        {
            Decode(null, decoded);
        }
    }

    public void Dispose()
    {
        encoder.Dispose();
        decoder.Dispose();
        converter.Dispose();
    }

    /// <summary>NTSC rates such as 29.97 are 1000/1001 of a whole number.</summary>
    private static AVRational TimeBaseOf(double rate) => Math.Round(rate * 1.001) is >= 20 and var whole
        && Math.Abs((rate * 1.001) - whole) < 0.01
            ? new AVRational { num = 1001, den = (int)whole * 1000 }
            : ffmpeg.av_d2q(1 / rate, 255);

    /// <summary>GOPs are as in broadcasting: about two seconds, or half a second for MPEG-2.</summary>
    private static (string Encoder, string Decoder) Choose(TrialEncoding encoding, OptionSet options)
    {
        options.Set("g", Math.Max(2, (int)Math.Round(2 * encoding.FrameRate)));
        switch (encoding.Codec)
        {
            case "h264" or "h264-baseline":
                // Its fastest look-ahead code gives other results on other processors, and even from run to run.
                options.Set("preset", "medium").Set("profile", encoding.Codec == "h264" ? "high" : "baseline")
                    .Set("x264-params", "cpu-independent=1");
                return ("libx264", "h264");
            case "hevc":
                options.Set("preset", "fast").Set("x265-params", "log-level=none:pools=none:frame-threads=1:info=0");
                return ("libx265", "hevc");
            case "mpeg2":
                options.Set("g", 12).Set("bf", 2).Set("strict", "experimental").Set("bt", (long)(encoding.Kbps * 1000));
                return ("mpeg2video", "mpeg2video");
            default:
                throw new MediaException($"there is no encoder for '{encoding.Codec}'");
        }
    }

    private void Decode(AVPacket* packet, Action<Frame> decoded)
    {
        FFmpegLibrary.Check(ffmpeg.avcodec_send_packet(decoder.Context, packet), "decode what it encoded");
        while (ffmpeg.avcodec_receive_frame(decoder.Context, decoder.Frame) >= 0)
        {
            using var frame = converter.Convert(decoder.Frame) ?? throw new MediaException(converter.Refusal!);
            decoded(frame);
        }
    }
}
