using Framewatch.Frames;

namespace Framewatch.Media;

/// <summary>Decoded sound that waits for its frames. Samples leave in order, each once.</summary>
internal sealed class SoundQueue
{
    private const int MaxQueuedSamples = 8 << 20;

    /// <summary>Bounds a frame's message. After a long gap in the picture, the oldest sound is left out.</summary>
    private const int MaxSamplesPerFrame = 480_000;

    private readonly LinkedList<(SoundBlock Block, TimeSpan Start)> queued = new();
    private readonly List<ReadOnlyMemory<short>> pieces = [];
    private (int Rate, int Channels) format = (48_000, 2);
    private Speakers speakers;
    private int queuedSamples;

    /// <summary>When the first sound began; null until there is any.</summary>
    public TimeSpan? Start { get; private set; }

    /// <summary>When the latest sound ends.</summary>
    public TimeSpan? End { get; private set; }

    public static TimeSpan DurationOf(SoundBlock block) => TimeOf(block.Length, block.SampleRate);

    public void Add(SoundBlock block, TimeSpan start)
    {
        if (Start is null)
        {
            Start = start;
            format = (block.SampleRate, block.Channels);
        }

        End = start + DurationOf(block);
        queued.AddLast((block, start));
        queuedSamples += block.Samples.Length;
        if (queuedSamples > MaxQueuedSamples)
        {
            DropMiddle();
        }
    }

    /// <summary>Everything that plays before <paramref name="end"/>; where the format changes, only what follows.</summary>
    public SoundBlock TakeUntil(TimeSpan end)
    {
        pieces.Clear();
        TimeSpan? stamp = null;
        while (queued.First is { Value: var (block, start) } head && start < end)
        {
            var length = (int)Math.Min(block.Length, Math.Round((end - start).TotalSeconds * block.SampleRate));
            if (format != (block.SampleRate, block.Channels))
            {
                format = (block.SampleRate, block.Channels);
                pieces.Clear();
            }

            speakers = block.Speakers;
            stamp = pieces.Count == 0 ? block.SourceTime : stamp;
            pieces.Add(block.Samples[..(length * block.Channels)]);
            queuedSamples -= length * block.Channels;
            if (length < block.Length)
            {
                var taken = TimeOf(length, block.SampleRate);
                var rest = block.Samples[(length * block.Channels)..];
                head.Value = (block with { Samples = rest, SourceTime = block.SourceTime + taken }, start + taken);
                break;
            }

            queued.RemoveFirst();
        }

        var samples = JoinPieces(out var leftOut);
        return new SoundBlock(format.Rate, format.Channels, samples)
        {
            Speakers = speakers,
            SourceTime = samples.Length == 0 ? null : stamp + TimeOf(leftOut / format.Channels, format.Rate),
        };
    }

    private static TimeSpan TimeOf(long samples, int rate) => new(samples * TimeSpan.TicksPerSecond / rate);

    /// <summary>
    /// Sound has run on for minutes without a picture. The oldest belongs to frames that an encoder or a decoder has held
    /// back, and the newest to those that may follow.
    /// </summary>
    private void DropMiddle()
    {
        var node = queued.First;
        for (var kept = 0; node is not null && kept + node.Value.Block.Samples.Length <= MaxQueuedSamples / 4; node = node.Next)
        {
            kept += node.Value.Block.Samples.Length;
        }

        while (node is not null && queuedSamples > MaxQueuedSamples / 2)
        {
            var next = node.Next;
            queuedSamples -= node.Value.Block.Samples.Length;
            queued.Remove(node);
            node = next;
        }
    }

    private short[] JoinPieces(out int leftOut)
    {
        var total = 0;
        pieces.ForEach(piece => total += piece.Length);
        var samples = new short[Math.Min(total, MaxSamplesPerFrame / format.Channels * format.Channels)];
        leftOut = total - samples.Length;
        for (int index = pieces.Count - 1, free = samples.Length; free > 0; index--)
        {
            var piece = pieces[index].Span[^Math.Min(free, pieces[index].Length)..];
            free -= piece.Length;
            piece.CopyTo(samples.AsSpan(free));
        }

        return samples;
    }
}
