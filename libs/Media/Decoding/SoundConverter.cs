using FFmpeg.AutoGen;
using Framewatch.Frames;

namespace Framewatch.Media;

/// <summary>Turns decoded sound into interleaved 16-bit samples, with no dither and no change of level.</summary>
internal static unsafe class SoundConverter
{
    private interface ISample<T>
    {
        static abstract short ToShort(T sample);
    }

    /// <summary>Keeps the first eight channels, and thins rates above the limit. Null if there is nothing to keep.</summary>
    public static SoundBlock? Convert(AVFrame* sound)
    {
        var rate = FFmpegLibrary.Fields.SampleRateOf(sound);
        var channels = FFmpegLibrary.Fields.ChannelsOf(sound);
        if (rate <= 0 || channels <= 0 || sound->nb_samples <= 0)
        {
            return null;
        }

        // Unlike pixel formats, sample formats have kept their numbers.
        var step = (rate - 1) / SoundBlock.MaxSampleRate + 1;
        var samples = ffmpeg.av_get_packed_sample_fmt((AVSampleFormat)sound->format) switch
        {
            AVSampleFormat.AV_SAMPLE_FMT_U8 => Interleave<byte, Sample>(sound, channels, step),
            AVSampleFormat.AV_SAMPLE_FMT_S16 => Interleave<short, Sample>(sound, channels, step),
            AVSampleFormat.AV_SAMPLE_FMT_S32 => Interleave<int, Sample>(sound, channels, step),
            AVSampleFormat.AV_SAMPLE_FMT_S64 => Interleave<long, Sample>(sound, channels, step),
            AVSampleFormat.AV_SAMPLE_FMT_FLT => Interleave<float, Sample>(sound, channels, step),
            AVSampleFormat.AV_SAMPLE_FMT_DBL => Interleave<double, Sample>(sound, channels, step),
            _ => [],
        };
        return samples.Length == 0
            ? null
            : new SoundBlock(rate / step, Math.Min(channels, SoundBlock.MaxChannels), samples)
            {
                Speakers = (Speakers)FFmpegLibrary.Fields.SpeakersOf(sound),
            };
    }

    /// <summary>Makes stereo of two mono tracks. Where one has less than the other, it is silent.</summary>
    public static SoundBlock? Pair(SoundBlock? left, SoundBlock? right)
    {
        if (left is not { Channels: 1 } || right is null || (right.Length > 0 && right.SampleRate != left.SampleRate))
        {
            return left;
        }

        var samples = new short[2 * Math.Max(left.Length, right.Length)];
        foreach (var (side, block) in (ReadOnlySpan<(int, SoundBlock)>)[(0, left), (1, right)])
        {
            for (var at = 0; at < block.Length; at++)
            {
                samples[2 * at + side] = block.Samples.Span[at * block.Channels];
            }
        }

        return new SoundBlock(left.SampleRate, 2, samples) { SourceTime = left.SourceTime };
    }

    private static short[] Interleave<T, TSample>(AVFrame* sound, int channels, int step)
        where T : unmanaged
        where TSample : struct, ISample<T>
    {
        var planar = ffmpeg.av_sample_fmt_is_planar((AVSampleFormat)sound->format) != 0;
        var kept = Math.Min(channels, SoundBlock.MaxChannels);
        var samples = new short[sound->nb_samples / step * kept];
        for (var channel = 0; channel < kept; channel++)
        {
            var source = planar ? (T*)sound->extended_data[channel] : (T*)sound->extended_data[0] + channel;
            for (var at = channel; at < samples.Length; at += kept, source += planar ? step : step * channels)
            {
                samples[at] = TSample.ToShort(*source);
            }
        }

        return samples;
    }

    private readonly struct Sample : ISample<byte>, ISample<short>, ISample<int>, ISample<long>, ISample<float>, ISample<double>
    {
        public static short ToShort(byte sample) => (short)((sample - 128) << 8);

        public static short ToShort(short sample) => sample;

        public static short ToShort(int sample) => (short)(sample >> 16);

        public static short ToShort(long sample) => (short)(sample >> 48);

        public static short ToShort(float sample) => ToShort((double)sample);

        public static short ToShort(double sample) => (short)Math.Clamp((int)Math.Round(sample * 32768), -32768, 32767);
    }
}
