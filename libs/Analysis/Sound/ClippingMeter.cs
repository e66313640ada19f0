using System.Numerics;
using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// Finds cut-off peaks: runs of equal samples at a block's extreme that begin or end with a corner. The extreme need not
/// be full scale, since sound is often turned down after the stage that clipped it.
/// </summary>
internal sealed class ClippingMeter
{
    private const double WindowSeconds = 0.4;
    private const int ShortestRun = 3;

    /// <summary>-12 dBFS. Flat tops below it are more likely a generated beep.</summary>
    private const int LowestCeiling = 8192;

    /// <summary>A round peak that stays level for three samples is left in steps of at most this many quanta.</summary>
    private const int RoundPeakStep = 4;

    /// <summary>-1 dBFS. A lossy codec leaves a top that was flat at full scale rippling above this.</summary>
    private const int LowestRipple = 29_200;

    private readonly List<(int Length, Counts Clipped)> window = [];
    private (int SampleRate, int Channels) format;
    private Counts clipped;
    private long length;

    /// <summary>Returns the share of clipped samples in the worst channel, over the window that ends with this block.</summary>
    public double Add(SoundBlock sound, ReadOnlySpan<ChannelSums> sums)
    {
        if (format != (sound.SampleRate, sound.Channels))
        {
            format = (sound.SampleRate, sound.Channels);
            Interrupt();
        }

        var counts = default(Counts);
        for (var channel = 0; channel < sums.Length; channel++)
        {
            counts[channel] = Count(sound.Samples.Span[channel..], sound.Channels, sums[channel]);
            clipped[channel] += counts[channel];
        }

        window.Add((sound.Length, counts));
        length += sound.Length;
        while (window.Count > 1 && length - window[0].Length >= WindowSeconds * sound.SampleRate)
        {
            var oldest = window[0];
            window.RemoveAt(0);
            length -= oldest.Length;
            for (var channel = 0; channel < sums.Length; channel++)
            {
                clipped[channel] -= oldest.Clipped[channel];
            }
        }

        var worst = 0;
        foreach (var count in clipped)
        {
            worst = Math.Max(worst, count);
        }

        return (double)worst / length;
    }

    public void Interrupt()
    {
        window.Clear();
        clipped = default;
        length = 0;
    }

    public void Keep(Snapshot state)
    {
        state.Keep(window);
        state.Keep(ref format);
        state.Keep(ref clipped);
        state.Keep(ref length);
    }

    private static int Count(ReadOnlySpan<short> samples, int step, ChannelSums sums)
    {
        if (Math.Max(sums.Max, -sums.Min) < LowestCeiling)
        {
            return 0;
        }

        // Low bits that no sample uses give the quantum: sound that was once 8 bits moves in steps of 256.
        var corner = RoundPeakStep << Math.Min(8, BitOperations.TrailingZeroCount(sums.Bits));
        var count = 0;
        for (var at = 0; at < samples.Length; at += step)
        {
            int level = samples[at];
            if ((level != sums.Max && level != sums.Min) || Math.Abs(level) < LowestCeiling)
            {
                continue;
            }

            var (before, run) = (at >= step ? samples[at - step] : level, 1);
            for (; at + step < samples.Length && samples[at + step] == level; at += step)
            {
                run++;
            }

            // A round peak touches full scale once. One that dips and touches it again was flat before a codec rippled it.
            var end = IsFullScale(level) ? samples.Length : 0;
            for (var next = at + step; next < end && samples[next] * Math.Sign(level) >= LowestRipple; next += step)
            {
                if (samples[next] == level)
                {
                    run = run + (next - at) / step;
                    at = next;
                }
            }

            var after = at + step < samples.Length ? samples[at + step] : level;
            var cornered = Math.Max(Math.Abs(level - before), Math.Abs(level - after)) > corner;
            count += run >= ShortestRun && cornered ? run : 0;
        }

        return count;
    }

    private static bool IsFullScale(int level) => Math.Abs(level) >= short.MaxValue;

    [InlineArray(SoundBlock.MaxChannels)]
    private struct Counts
    {
        private int first;
    }
}
