namespace Framewatch.Node;

/// <summary>
/// The position of the link's stream in the groups. It leaves out what the server must not get again, and puts a gap in
/// the place of frames that are missing. Part of the <see cref="Backlog"/>, and under its lock.
/// </summary>
internal sealed class Cursor(LinkedList<Group> groups, TimeProvider time)
{
    private LinkedListNode<Group>? node;
    private long resumedAt;
    private bool skipsGroup;
    private GapCause? causeOfMissing;

    /// <summary>The group that the next entry comes from.</summary>
    public Group? Group => CurrentNode()?.Value;

    /// <summary>The next entry's place in a group that is in memory.</summary>
    public int Index { get; private set; }

    /// <summary>The same in a group's file.</summary>
    public long Offset { get; private set; }

    /// <summary>The server has, or has been sent, every frame below this.</summary>
    public long Reached { get; private set; }

    public bool IsAtEnd => Group is not { } group || Index == group.Entries?.Count;

    /// <summary>Null at the end, and when the next entry must be read from the spool.</summary>
    public Entry? Next => Group?.Entries is { } entries && Index < entries.Count ? entries[Index] : null;

    /// <param name="next">The frame that the server awaits.</param>
    /// <param name="skipGroup">Gives up that frame and those that depend on it.</param>
    /// <param name="causeIfGone">The cause of the gap, if the first group begins after that frame.</param>
    public void Restart(long next, bool skipGroup, GapCause causeIfGone)
    {
        MoveTo(null);
        resumedAt = next;
        Reached = next;
        skipsGroup = skipGroup;
        causeOfMissing = groups.First?.Value.First > next ? causeIfGone : null;
    }

    /// <summary>
    /// Moves past the next entry, and returns it if it is to be sent. If a gap must come first, returns that and stays.
    /// </summary>
    /// <param name="entry">The entry, from memory or from the spool.</param>
    /// <param name="bytesInFile">The length of its record, if it came from the spool.</param>
    public NodeMessage? Advance(Entry entry, int bytesInFile = 0)
    {
        // Frames below the awaited one are sent too: the server needs them to unpack it, and to warm up its detectors.
        var isWanted = entry.Message switch
        {
            { Frame: not null } => !skipsGroup || Group!.First > resumedAt,
            { Gap: not null } => entry.End > resumedAt,
            _ => entry.Position >= resumedAt || entry.Message.End is not null,
        };
        if (isWanted && entry.Position > Reached)
        {
            return GapBefore(entry);
        }

        Index++;
        Offset += bytesInFile;
        Reached = isWanted ? Math.Max(Reached, entry.End) : Reached;
        return isWanted ? entry.Message : null;
    }

    /// <summary>The group's file has ended, or cannot be read any further.</summary>
    public void LeaveGroup() => MoveTo(node!.Next);

    /// <summary>The last entry has been replaced, so it is sent even if its place has been passed.</summary>
    public void ResendLast()
    {
        if (IsAtEnd)
        {
            Index--;
        }
    }

    /// <summary>The groups have been replaced by ones that need not be sent.</summary>
    public void MoveToEnd() => MoveTo(groups.Last, groups.Last?.Value.Entries!.Count ?? 0);

    private void MoveTo(LinkedListNode<Group>? group, int index = 0)
    {
        node = group;
        Index = index;
        Offset = 0;
    }

    /// <summary>Steps past groups whose entries have all been taken, but stays in the last, which may still grow.</summary>
    private LinkedListNode<Group>? CurrentNode()
    {
        node ??= groups.First;
        while (node?.Next is not null && Index == node.Value.Entries?.Count)
        {
            LeaveGroup();
        }

        return node;
    }

    private NodeMessage GapBefore(Entry entry)
    {
        // The frames are gone, and their times with them, so the gap is timed back from what follows it.
        var frameUs = (entry.Message.Frame?.DurationTicks ?? 0) / TimeSpan.TicksPerMicrosecond;
        var gap = new Gap { FirstFrame = Reached, Frames = entry.Position - Reached, Cause = causeOfMissing ?? GapCause.Corrupt };
        gap.EndUtcUs = entry.StartUtcUs ?? Wire.ToMicroseconds(time.GetUtcNow());
        gap.StartUtcUs = Math.Max(0, gap.EndUtcUs - (gap.Frames * frameUs));
        Reached = entry.Position;
        causeOfMissing = null;
        return new NodeMessage { Gap = gap };
    }
}
