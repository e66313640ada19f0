using Framewatch.Frames;
using Framewatch.Media;

namespace Framewatch.Server.Pipeline;

/// <summary>A channel's last few seconds, scaled down but not encoded: most of them are never needed.</summary>
internal sealed class PreRoll(EvidenceSettings settings) : IDisposable
{
    private const int Width = 320;

    private static readonly TimeSpan Spacing = TimeSpan.FromMilliseconds(199);

    // A fault is an alarm or a note this long after its start at the most, with the default hold times.
    private static readonly TimeSpan Hold = TimeSpan.FromSeconds(5);

    private readonly TimeSpan before = settings.Before;
    private readonly TimeSpan after = settings.After;
    private readonly int capacity = (int)((settings.Before + Hold) / Spacing);
    private readonly FrameScaler scaler = new();
    private readonly Queue<Entry> entries = new();

    // Older pictures, from around the reserved times.
    private readonly List<Entry> held = [];
    private List<TimeSpan> reserved = [];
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
        var picture = new EvidencePicture(scaler.Scale(frame, width, height), captured);
        entries.Enqueue(new Entry(picture) { Wanted = frame.Time <= wantedUntil });
        latest = frame.Time;
        if (entries.Count > capacity)
        {
            held.Add(entries.Dequeue());
            Release();
        }
    }

    /// <summary>Keeps the pictures around these media times, however old they get, until it is called with others.</summary>
    public void Reserve(List<TimeSpan> starts) => reserved = starts;

    /// <summary>Asks for the pictures around a media time, those still to come included.</summary>
    public void Want(TimeSpan start)
    {
        if (start + after > wantedUntil)
        {
            wantedUntil = start + after;
        }

        foreach (var entry in held.Concat(entries))
        {
            entry.Wanted |= IsAround(entry, start);
        }
    }

    /// <summary>Adds each wanted picture to <paramref name="pictures"/>, once in its life.</summary>
    public void TakeWanted(List<EvidencePicture> pictures)
    {
        foreach (var entry in held.Count == 0 ? entries : held.Concat(entries))
        {
            if (entry is { Wanted: true, Taken: false })
            {
                entry.Taken = true;
                pictures.Add(entry.Evidence.Retain());
            }
        }
    }

    /// <summary>Forgets the pictures so far.</summary>
    public void Clear()
    {
        held.AddRange(entries);
        entries.Clear();
        reserved = [];
        Release();
    }

    public void Dispose()
    {
        Clear();
        scaler.Dispose();
    }

    private bool IsAround(Entry entry, TimeSpan start) =>
        entry.Evidence.Picture.Time >= start - before && entry.Evidence.Picture.Time <= start + after;

    private void Release()
    {
        // The limit matters only where a source's time stands still.
        var most = reserved.Count * (int)(((before + after) / Spacing) + 2);
        for (var index = held.Count - 1; index >= 0; index--)
        {
            var entry = held[index];
            if (index >= most || entry.Taken || !reserved.Exists(start => IsAround(entry, start)))
            {
                entry.Evidence.Dispose();
                held.RemoveAt(index);
            }
        }
    }

    private sealed class Entry(EvidencePicture picture)
    {
        public EvidencePicture Evidence => picture;

        public bool Wanted { get; set; }

        public bool Taken { get; set; }
    }
}
