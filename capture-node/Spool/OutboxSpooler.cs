namespace Framewatch.Node;

/// <summary>
/// Copies one outbox's waiting messages to its files, and deletes the files of those that are stored. One thread calls it at a
/// time. It keeps the rule of <see cref="Outbox"/>: the backlog only under its lock, and the disk only outside it.
/// </summary>
internal sealed class OutboxSpooler(Backlog backlog, RunFiles files)
{
    /// <summary>Deletes what is stored, and writes what waits. A link that keeps up leaves the disk alone.</summary>
    /// <param name="link">How the link stands.</param>
    /// <param name="isLast">The node is stopping, so all that waits is written now or never.</param>
    public void Spill(LinkState link, bool isLast = false)
    {
        DeleteRemoved();
        if (files.IsRecovered || link == LinkState.Duplicate || (link == LinkState.Connected && !isLast && !IsBehind()))
        {
            return;
        }

        var wroteAll = WriteUnwritten();
        if (!wroteAll && link == LinkState.Connected)
        {
            MakeRoomOnDisk();
        }

        if (isLast || files.IsStateDue)
        {
            SaveState(link, wroteAll);
        }
    }

    private bool IsBehind()
    {
        lock (backlog)
        {
            return backlog.IsHalfFull || backlog.IsLinkBehind || backlog.IsServerBehind;
        }
    }

    private void DeleteRemoved()
    {
        Group[] removed;
        lock (backlog)
        {
            removed = backlog.TakeRemoved();
        }

        Array.ForEach(removed, files.Delete);
    }

    /// <summary>False if the spool did not take everything.</summary>
    private bool WriteUnwritten()
    {
        Group? group = null;
        while (true)
        {
            List<Entry> entries;
            lock (backlog)
            {
                group = backlog.NextUnwritten(after: group);
                if (group is null)
                {
                    return true;
                }

                // The references keep the pictures valid if the group is forgotten during the write.
                entries = group.Entries![group.Written..];
                entries.ForEach(entry => entry.Slab?.References += 1);
            }

            var written = files.Append(group, entries);
            lock (backlog)
            {
                group.Written += written;
                entries.ForEach(entry => backlog.Slabs.Release(entry.Slab));
            }

            if (written < entries.Count)
            {
                return false;
            }
        }
    }

    /// <summary>
    /// A full spool gives up one sent file at a time. If the memory filled first, <see cref="Outbox.MakeRoom"/> would have to
    /// forget the whole spool to reach the groups that are in memory.
    /// </summary>
    private void MakeRoomOnDisk()
    {
        lock (backlog)
        {
            if (backlog.IsHalfFull)
            {
                backlog.TryForgetOldest();
            }
        }
    }

    /// <summary>
    /// Records the reports, and how far capturing got beyond the files, for a later process to report as a gap.
    /// </summary>
    private void SaveState(LinkState link, bool wroteAll)
    {
        var lost = new Gap { Cause = files.Spool.HasFailed ? GapCause.SpoolFailed : link.ToCause() };
        TransportStatus[] reports;
        lock (backlog)
        {
            reports = backlog.Reports.All();
            if (!wroteAll || backlog.CapturedUpTo != backlog.NextFrame)
            {
                lost.FirstFrame = backlog.CapturedUpTo;
                lost.EndUtcUs = backlog.CapturedUpToUtcUs;
            }
        }

        files.SaveState(reports, lost);
    }
}
