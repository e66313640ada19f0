namespace Framewatch.Frames;

/// <summary>
/// The 16-bit sound that plays during one frame. Channels are interleaved in FFmpeg's default order for their
/// count (for six: left, right, centre, LFE, left surround, right surround).
/// </summary>
public sealed record SoundBlock(int SampleRate, int Channels, ReadOnlyMemory<short> Samples)
{
    public const int MaxChannels = 8;
    public const int MaxSampleRate = 192_000;

    /// <summary>Samples in each channel.</summary>
    public int Length => Channels == 0 ? 0 : Samples.Length / Channels;
}
