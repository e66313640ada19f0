using System.Numerics;

namespace Framewatch.Frames;

/// <summary>
/// The 16-bit sound that plays during one frame. Channels are interleaved in the order of their
/// <see cref="Speakers"/> (for 5.1: left, right, centre, LFE, left surround, right surround).
/// </summary>
public sealed record SoundBlock(int SampleRate, int Channels, ReadOnlyMemory<short> Samples)
{
    public const int MaxChannels = 8;
    public const int MaxSampleRate = 192_000;

    /// <summary>The loudspeakers that the source names, if it does.</summary>
    public Speakers Speakers { get; init; }

    /// <summary>The first sample's timestamp, on the clock of <see cref="Frame.SourceTime"/>, if the source gave one.</summary>
    public TimeSpan? SourceTime { get; init; }

    /// <summary>Samples in each channel.</summary>
    public int Length => Channels == 0 ? 0 : Samples.Length / Channels;

    /// <summary>Where the source names none, the channels are taken in the usual order for their count.</summary>
    public Speakers SpeakerOf(int channel)
    {
        const Speakers Front = Speakers.Left | Speakers.Right | Speakers.Centre;
        var rest = BitOperations.PopCount((ulong)Speakers) >= Channels ? Speakers : Channels switch
        {
            <= 3 => Front,
            <= 5 => Front | Speakers.Surround,
            _ => Front | Speakers.LowFrequency | Speakers.Surround,
        };
        for (; channel > 0; channel--)
        {
            // Clears the lowest bit.
            rest &= rest - 1;
        }

        return (Speakers)(1UL << BitOperations.TrailingZeroCount((ulong)rest));
    }
}
