using System.Buffers.Binary;
using Framewatch.Frames;

namespace Framewatch.Server;

/// <summary>The peak and RMS level of each of a channel's sound channels, over the time between two level messages.</summary>
internal sealed class LevelMeter
{
    private const double FullScale = 32768;

    private readonly int[] peaks = new int[SoundBlock.MaxChannels];
    private readonly long[] squares = new long[SoundBlock.MaxChannels];
    private int channels;
    private long samples;

    public void Add(SoundBlock sound)
    {
        channels = sound.Channels;
        samples += sound.Length;
        var values = sound.Samples.Span;
        for (var channel = 0; channel < channels; channel++)
        {
            var (peak, sum) = (peaks[channel], 0L);
            for (var index = channel; index < values.Length; index += channels)
            {
                int value = values[index];
                peak = Math.Max(peak, Math.Abs(value));
                sum += value * value;
            }

            (peaks[channel], squares[channel]) = (peak, squares[channel] + sum);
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

    private static byte HalfDecibelsDown(double level) =>
        (byte)Math.Clamp(Math.Round(-40 * Math.Log10(level / FullScale)), 0, byte.MaxValue);
}
