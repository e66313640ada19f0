using Framewatch.Frames;
using Framewatch.Media;

namespace Framewatch.Server;

/// <summary>A channel's last few seconds, scaled down but not encoded: most of them are never needed.</summary>
internal sealed class PreRoll(EvidenceSettings settings) : IDisposable
{
    private const int Width = 320;

    private static readonly TimeSpan Spacing = TimeSpan.FromMilliseconds(199);

    // An alarm is raised this long after its start at the most, with the default hold times.
    private static readonly TimeSpan Hold = TimeSpan.FromSeconds(5);

    private readonly TimeSpan before = settings.Before;
    private readonly TimeSpan after = settings.After;
    private readonly int capacity = (int)((settings.Before + Hold) / Spacing);
    private readonly FrameScaler scaler = new();
    private readonly Queue<Entry> entries = new();
    private TimeSpan? latest;
    private TimeSpan wantedUntil = TimeSpan.MinValue;

    /// <summary>Takes about five frames a second, and any that is <paramref name="notable"/>.</summary>
    public void Add(Frame frame, DateTimeOffset captured, bool notable)
    {
        if (before + after == TimeSpan.Zero || (!notable && frame.Time >= latest && frame.Time - latest < Spacing))
        {
            return;
        }

        var (width, height) = PreviewEncoder.Fit(frame, Width);
        entries.Enqueue(new Entry(new Shot(scaler.Scale(frame, width, height), captured)) { Wanted = frame.Time <= wantedUntil });
        latest = frame.Time;
        if (entries.Count > capacity)
        {
            entries.Dequeue().Shot.Dispose();
        }
    }

    /// <summary>Asks for the pictures around a media time, those still to come included.</summary>
    public void Want(TimeSpan start)
    {
        wantedUntil = start + after > wantedUntil ? start + after : wantedUntil;
        foreach (var entry in entries)
        {
            entry.Wanted |= entry.Shot.Picture.Time >= start - before && entry.Shot.Picture.Time <= start + after;
        }
    }

    /// <summary>Adds each wanted picture to <paramref name="shots"/>, once in its life.</summary>
    public void TakeWanted(List<Shot> shots)
    {
        foreach (var entry in entries)
        {
            if (entry is { Wanted: true, Taken: false })
            {
                entry.Taken = true;
                shots.Add(entry.Shot.Retain());
            }
        }
    }

    /// <summary>Forgets the pictures so far.</summary>
    public void Clear()
    {
        while (entries.TryDequeue(out var entry))
        {
            entry.Shot.Dispose();
        }
    }

    public void Dispose()
    {
        Clear();
        scaler.Dispose();
    }

    private sealed class Entry(Shot shot)
    {
        public Shot Shot => shot;

        public bool Wanted { get; set; }

        public bool Taken { get; set; }
    }
}
