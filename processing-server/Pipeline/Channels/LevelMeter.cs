using System.Buffers.Binary;
using Framewatch.Frames;
using Framewatch.Server.Model;

namespace Framewatch.Server.Pipeline;

/// <summary>The peak and RMS level of each of a channel's sound channels, over the time between two level messages.</summary>
internal sealed class LevelMeter
{
    private const double FullScale = 32768;

    private readonly long[] peaks = new long[SoundBlock.MaxChannels];
    private readonly long[] squares = new long[SoundBlock.MaxChannels];
    private int channels;
    private long samples;

    /// <summary>
    /// All that a meter needs of a frame's sound, in a form that another server can be sent: the count of samples, then
    /// each channel's peak and sum of squares. Null if it has none.
    /// </summary>
    public static long[]? Sums(MeasuredFrame frame)
    {
        if (frame.Sound is not { Channels: > 0 } sound)
        {
            return frame.Levels;
        }

        var sums = new long[1 + (2 * sound.Channels)];
        sums[0] = sound.Length;
        var values = sound.Samples.Span;
        for (var channel = 0; channel < sound.Channels; channel++)
        {
            var (peak, sum) = (0, 0L);
            for (var index = channel; index < values.Length; index += sound.Channels)
            {
                int value = values[index];
                peak = Math.Max(peak, Math.Abs(value));
                sum += value * value;
            }

            sums[1 + (2 * channel)] = peak;
            sums[2 + (2 * channel)] = sum;
        }

        return sums;
    }

    public void Add(long[] sums)
    {
        channels = sums.Length / 2;
        samples = samples + sums[0];
        for (var channel = 0; channel < channels; channel++)
        {
            peaks[channel] = Math.Max(peaks[channel], sums[1 + (2 * channel)]);
            squares[channel] += sums[2 + (2 * channel)];
        }
    }

    /// <summary>The channel's part of a levels message.</summary>
    public byte[] ToEntry(int id)
    {
        var entry = new byte[5 + (2 * channels)];
        BinaryPrimitives.WriteUInt32LittleEndian(entry, (uint)id);
        entry[4] = (byte)channels;
        for (var channel = 0; channel < channels; channel++)
        {
            entry[5 + (2 * channel)] = HalfDecibelsDown(peaks[channel]);
            entry[6 + (2 * channel)] = HalfDecibelsDown(Math.Sqrt((double)squares[channel] / Math.Max(1, samples)));
        }

        return entry;
    }

    /// <summary>The level below full scale in steps of 0.5 dB, which is 2 × 20 log10.</summary>
    private static byte HalfDecibelsDown(double level) =>
        (byte)Math.Clamp(Math.Round(-40 * Math.Log10(level / FullScale)), 0, byte.MaxValue);
}
