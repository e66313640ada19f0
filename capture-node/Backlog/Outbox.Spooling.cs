namespace Framewatch.Node;

// The outbox's part in the spool. The disk is never touched under the lock, so a slow one cannot hold up capturing.
internal sealed partial class Outbox
{
    // A link that keeps up leaves the disk alone. Servers commit about every 4 s at the least.
    private const int UnsentForMs = 1000;
    private const int UnstoredForMs = 7000;

    private readonly RunFiles? files;
    private readonly List<Group> spent = [];
    private Gap frontier = new();
    private byte[] readBack = [];
    private long storedAt;

    /// <summary>The rest of a run that an earlier process left in the spool, to its end.</summary>
    public static Outbox Recover(long capacity, RunFiles files)
    {
        var outbox = new Outbox(capacity, files);
        var (groups, end, tail, reports) = files.Load();
        groups.ForEach(group => outbox.groups.AddLast(group));
        reports.ForEach(outbox.Add);
        outbox.nextFrame = end;
        if (tail is not null)
        {
            outbox.Add(tail);
        }

        outbox.End();
        return outbox;
    }

    /// <summary>Why frames are being dropped, if it is the spool's fault.</summary>
    public bool HasSpoolFailed => files?.Spool.HasFailed == true;

    /// <summary>Frames up to the end of this gap have been dropped, and more may be.</summary>
    public void NoteDropped(Gap gap)
    {
        lock (gate)
        {
            NoteCaptured(gap.FirstFrame + gap.Frames, gap.EndUtcUs);
        }
    }

    /// <summary>Deletes what is stored, and writes what waits if the link is not keeping up. For one thread at a time.</summary>
    /// <param name="link">How the link stands.</param>
    /// <param name="isLast">The node is stopping, so all that waits is written now or never.</param>
    public void Spill(LinkState link, bool isLast = false)
    {
        DeleteSpent();
        if (files!.IsRecovered || link == LinkState.Duplicate || !(isLast || link != LinkState.Connected || IsBehind()))
        {
            return;
        }

        var isWhole = true;
        for (Group? group = null; isWhole && NextUnwritten(after: group) is ({ } next, { } entries); group = next)
        {
            isWhole = Write(next, entries);
        }

        lock (gate)
        {
            // Before the memory fills and MakeRoom has to go through the whole spool, it gives way a file at a time.
            if (!isWhole && link == LinkState.Connected && bytes > Capacity / 2 && MayForgetOldest)
            {
                RemoveOldest();
            }
        }

        if (isLast || files.IsStateDue)
        {
            TransportStatus[] waiting;
            Gap lost;
            lock (gate)
            {
                (waiting, lost) = (reports.All(), isWhole && frontier.FirstFrame == nextFrame ? new Gap() : frontier.Clone());
            }

            lost.Cause = HasSpoolFailed ? GapCause.SpoolFailed : link.ToCause();
            files.SaveState(waiting, lost);
        }
    }

    private void NoteCaptured(long upTo, long? utcUs) =>
        (frontier.FirstFrame, frontier.EndUtcUs) = (Math.Max(frontier.FirstFrame, upTo), utcUs ?? frontier.EndUtcUs);

    private bool IsBehind()
    {
        lock (gate)
        {
            return bytes > Capacity / 2 || IsLinkBehind
                || (acknowledged < nextFrame && Environment.TickCount64 - storedAt > UnstoredForMs);
        }
    }

    /// <summary>Frees the groups that are written on the way. The entries' pictures are held until <see cref="Write"/>.</summary>
    private (Group?, List<Entry>?) NextUnwritten(Group? after)
    {
        lock (gate)
        {
            // Those in memory are few, but may lie on both sides of many that are not.
            foreach (var group in groups.Where(group => group.Entries is not null))
            {
                if (group.Written < group.Entries!.Count && !(group.First <= after?.First))
                {
                    var entries = group.Entries[group.Written..];
                    entries.ForEach(entry => entry.Slab?.Holders += 1);
                    return (group, entries);
                }

                var isBeingSent = group == cursor.Group && cursor.Index > 0;
                if (group.Written == group.Entries.Count && group != groups.Last!.Value && !isBeingSent)
                {
                    FreeMemory(group);
                }
            }

            return default;
        }
    }

    private bool Write(Group group, List<Entry> entries)
    {
        var written = files!.Append(group, entries);
        lock (gate)
        {
            group.Written += written;
            entries.ForEach(entry => Release(entry.Slab));
        }

        return written == entries.Count;
    }

    private void DeleteSpent()
    {
        Group[] stored;
        lock (gate)
        {
            stored = [.. spent];
            spent.Clear();
        }

        Array.ForEach(stored, files!.Delete);
    }

    /// <summary>Null if the entry is not to be sent, or the group has ended. Only the caller moves the cursor.</summary>
    private NodeMessage? TakeSpooled()
    {
        Group group;
        long offset;
        lock (gate)
        {
            (group, offset) = (cursor.Group!, cursor.Offset);
        }

        var record = files!.Read(group, offset, ref readBack);
        lock (gate)
        {
            if (record is var (entry, length))
            {
                return cursor.Pass(entry, length);
            }

            cursor.LeaveGroup();
            return null;
        }
    }
}
