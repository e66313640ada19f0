namespace Framewatch.Node;

/// <summary>
/// The messages of one capture run that are still needed, how far they have been sent and stored, and the rules for
/// forgetting them. Not thread-safe: see <see cref="Outbox"/> for who locks it.
/// </summary>
internal sealed class Backlog
{
    /// <summary>Stored frames that are kept, where there is room, to give another server's detectors their past.</summary>
    private const int WarmUpFrames = 25;

    /// <summary>However small the capacity, this many frames may await their acknowledgement.</summary>
    private const int MinWindowFrames = 4;

    private const int MaxStatusesInARow = 16;

    /// <summary>The link is behind when a message has waited this long to be sent.</summary>
    private static readonly TimeSpan MaxUnsent = TimeSpan.FromSeconds(1);

    /// <summary>The server is behind when it has stored nothing for this long. It commits about every 4 s at the least.</summary>
    private static readonly TimeSpan MaxUnstored = TimeSpan.FromSeconds(7);

    private readonly long capacity;
    private readonly TimeProvider time;
    private readonly LinkedList<Group> groups = new();

    // Forgotten groups whose files are yet to be deleted; null if there is no spool.
    private readonly List<Group>? removed;
    private long bytes;
    private long lastFrame = -1;
    private int statusesInARow;

    // When the server last stored a frame, or last had nothing to store.
    private long lastProgressAt;

    public Backlog(long capacity, bool isSpooled, TimeProvider time)
    {
        this.capacity = capacity;
        this.time = time;
        removed = isSpooled ? [] : null;
        Cursor = new Cursor(groups, time);
    }

    public Cursor Cursor { get; }

    public SlabPool Slabs { get; } = new();

    public ReportQueue Reports { get; } = new();

    /// <summary>The frame after the last message.</summary>
    public long NextFrame { get; private set; }

    /// <summary>Every frame below this number is stored.</summary>
    public long Acknowledged { get; private set; }

    /// <summary>
    /// The frame after the last one captured. It is ahead of <see cref="NextFrame"/> while frames are being dropped.
    /// </summary>
    public long CapturedUpTo { get; private set; }

    public long CapturedUpToUtcUs { get; private set; }

    /// <summary>The channel awaits its turn in a round robin.</summary>
    public bool IsResting { get; set; }

    public bool IsHalfFull => bytes > capacity / 2;

    /// <summary>The next message has waited too long, or is only in the spool.</summary>
    public bool IsLinkBehind => !Cursor.IsAtEnd && (Cursor.Next is not { } next || time.GetElapsedTime(next.AddedAt) > MaxUnsent);

    public bool IsServerBehind => Acknowledged < NextFrame && time.GetElapsedTime(lastProgressAt) > MaxUnstored;

    /// <summary>Whether less than <paramref name="share"/> of the memory is in use.</summary>
    public bool HasRoom(double share) => bytes < capacity * share || lastFrame - Acknowledged < MinWindowFrames - 1;

    /// <summary>Takes over the groups of an earlier process, which are only in the spool.</summary>
    public void Restore(List<Group> spooled, long nextFrame)
    {
        spooled.ForEach(group => groups.AddLast(group));
        NextFrame = nextFrame;
    }

    public Entry AddFrame(CapturedFrame frame, Slab slab, bool beginsGroup)
    {
        var entry = NewEntry(new NodeMessage { Frame = frame }, frame.Number, slab);
        slab.References++;
        lastFrame = frame.Number;
        statusesInARow = 0;
        Append(entry, beginsGroup);
        return entry;
    }

    public void AddGap(Gap gap) => Append(NewEntry(new NodeMessage { Gap = gap }, gap.FirstFrame));

    /// <summary>
    /// A source that fails in ever new ways must not fill the memory, so past a limit a status replaces the last.
    /// </summary>
    public void AddStatus(SourceStatus status)
    {
        var entry = NewEntry(new NodeMessage { Status = status }, NextFrame);
        statusesInARow++;
        if (statusesInARow > MaxStatusesInARow && groups.Last?.Value.Entries is [.., { Message.Status: not null }] entries)
        {
            entries[^1] = entry;
            Cursor.ResendLast();
        }
        else
        {
            Append(entry);
        }
    }

    public void AddEnd() => Append(NewEntry(new NodeMessage { End = new EndOfRun() }, NextFrame));

    public void NoteCaptured(long upTo, long? utcUs)
    {
        CapturedUpTo = Math.Max(CapturedUpTo, upTo);
        CapturedUpToUtcUs = utcUs ?? CapturedUpToUtcUs;
    }

    /// <summary>
    /// Forgets the groups that lie well before frame <paramref name="next"/>, up to which the server has stored.
    /// </summary>
    public void Acknowledge(long next)
    {
        if (next > Acknowledged)
        {
            lastProgressAt = time.GetTimestamp();
        }

        Acknowledged = Math.Max(Acknowledged, Math.Min(next, NextFrame));
        var kept = bytes > capacity / 4 ? 1 : WarmUpFrames;
        while (groups.First?.Next?.Value.First <= Acknowledged - kept && groups.First.Value != Cursor.Group)
        {
            RemoveOldest();
        }

        if (IsResting && Acknowledged == NextFrame && Cursor.IsAtEnd)
        {
            FreeAll();
        }
    }

    /// <summary>
    /// Forgets the oldest group if it has been sent, although it is not stored. A server that waits for its database holds
    /// the results, so they are lost only if that server is; new frames would be lost for certain. A link that is behind
    /// could not send the new frames either, so then nothing is forgotten.
    /// </summary>
    public bool TryForgetOldest()
    {
        if (IsLinkBehind || groups.First?.Value is not { } oldest || oldest == Cursor.Group)
        {
            return false;
        }

        RemoveOldest();
        return true;
    }

    /// <summary>
    /// The first group after <paramref name="after"/> that has entries which are not in the spool. Groups before it that are
    /// wholly in the spool lose their copy in memory, unless they are still growing or being sent.
    /// </summary>
    public Group? NextUnwritten(Group? after)
    {
        foreach (var group in groups.Where(group => group.Entries is not null))
        {
            if (group.Written < group.Entries!.Count && (after is null || group.First > after.First))
            {
                return group;
            }

            var isBeingSent = group == Cursor.Group && Cursor.Index > 0;
            if (group.Written == group.Entries.Count && group != groups.Last!.Value && !isBeingSent)
            {
                FreeMemory(group);
            }
        }

        return null;
    }

    /// <summary>The groups that have been forgotten since the last call, for the spool to delete.</summary>
    public Group[] TakeRemoved()
    {
        Group[] taken = [.. removed ?? []];
        removed?.Clear();
        return taken;
    }

    private Entry NewEntry(NodeMessage message, long position, Slab? slab = null) =>
        new(message, position, slab) { AddedAt = time.GetTimestamp() };

    private void Append(Entry entry, bool beginsGroup = false)
    {
        if (groups.Last?.Value is not { Entries: not null } group || (beginsGroup && group.First < entry.Position))
        {
            group = groups.AddLast(new Group(entry.Position)).Value;
        }

        if (Acknowledged == NextFrame)
        {
            lastProgressAt = entry.AddedAt;
        }

        group.Entries!.Add(entry);
        bytes += entry.Bytes;
        NextFrame = entry.End;
        NoteCaptured(entry.End, entry.EndUtcUs);
    }

    /// <summary>Keeps only the source's current status, which a new stream needs.</summary>
    private void FreeAll()
    {
        var current = groups.Last?.Value.Entries is [.., { Message.Status: not null } status] ? status : null;
        if (current is null || groups.Count > 1 || groups.Last!.Value.First < NextFrame)
        {
            while (groups.Count > 0)
            {
                RemoveOldest();
            }

            if (current is not null)
            {
                Append(current);
            }

            Cursor.MoveToEnd();
        }

        Slabs.Clear();
    }

    private void RemoveOldest()
    {
        var group = groups.First!.Value;
        groups.RemoveFirst();
        FreeMemory(group);
        removed?.Add(group);
    }

    private void FreeMemory(Group group)
    {
        foreach (var entry in group.Entries ?? [])
        {
            bytes -= entry.Bytes;
            Slabs.Release(entry.Slab);
        }

        group.Entries = null;
    }
}
