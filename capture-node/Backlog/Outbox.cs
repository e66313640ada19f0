using Framewatch.Frames;

namespace Framewatch.Node;

/// <summary>
/// One capture run's messages, in order, from when they are captured until the server has stored them. The capture
/// thread adds; the link takes, and goes back after a reconnection; the spool's thread moves what waits to the disk.
/// </summary>
internal sealed partial class Outbox
{
    /// <summary>Stored frames that are kept, where there is room, to give another server's detectors their past.</summary>
    private const int WarmUpFrames = 25;

    /// <summary>However small the capacity, this many frames may await their acknowledgement.</summary>
    private const int MinWindowFrames = 4;

    private const int MaxStatusesInARow = 16;

    private readonly object gate = new();
    private readonly LinkedList<Group> groups = new();
    private readonly Slabs slabs = new();
    private readonly ReportQueue reports = new();
    private readonly Cursor cursor;
    private TaskCompletionSource? arrival;
    private Slab? beingSent;
    private long bytes;
    private long nextFrame;
    private long acknowledged;
    private long lastFrame = -1;
    private int statusesInARow;
    private bool resting;
    private volatile bool inAlarm;

    /// <param name="capacity">The bytes that it may hold in memory.</param>
    /// <param name="files">Null if there is no spool.</param>
    public Outbox(long capacity, RunFiles? files = null) => (Capacity, this.files, cursor) = (capacity, files, new(groups));

    public long Capacity { get; }

    /// <summary>The latest frame's size and rate.</summary>
    public (double Pixels, double PerSecond) Demand { get; private set; }

    /// <summary>Every frame below this number is stored.</summary>
    public long Acknowledged => Volatile.Read(ref acknowledged);

    /// <summary>What the server last said.</summary>
    public bool IsInAlarm => inAlarm;

    private bool IsLinkBehind =>
        !cursor.IsAtEnd && (cursor.Next is not { } next || Environment.TickCount64 - next.AddedAt > UnsentForMs);

    private bool MayForgetOldest => !IsLinkBehind && groups.First?.Value is { } oldest && oldest != cursor.Group;

    /// <summary>What waits, and whether the channel awaits its turn with every frame of its last one taken.</summary>
    public Heartbeat Heartbeat()
    {
        lock (gate)
        {
            return new Heartbeat
            {
                BacklogFrames = cursor.IsAtEnd ? 0 : Math.Max(0, nextFrame - cursor.Reached),
                Resting = resting && cursor.IsAtEnd,
                SpoolBytes = files?.Bytes ?? 0,
                SpoolProblem = files?.Spool.Problem ?? "",
            };
        }
    }

    /// <summary>Whether less than <paramref name="share"/> of the memory is in use.</summary>
    public bool HasRoom(double share = 1)
    {
        lock (gate)
        {
            return bytes < Capacity * share || lastFrame - acknowledged < MinWindowFrames - 1;
        }
    }

    /// <summary>
    /// Forgets frames that the server has been sent, oldest first, until there is room. A server that waits for its
    /// database holds their results, so they are lost only if it is lost too; new frames would be lost for certain. A link
    /// that is behind gains nothing by it.
    /// </summary>
    public bool MakeRoom(double share)
    {
        lock (gate)
        {
            while (!HasRoom(share) && MayForgetOldest)
            {
                RemoveOldest();
            }

            return HasRoom(share);
        }
    }

    public void WaitForRoom(CancellationToken cancellation)
    {
        lock (gate)
        {
            while (!HasRoom())
            {
                cancellation.ThrowIfCancellationRequested();
                Monitor.Wait(gate, TimeSpan.FromMilliseconds(100));
            }
        }
    }

    /// <summary>Packs a frame, and gives its size. With no <paramref name="previous"/> it begins a group.</summary>
    public int Add(Frame frame, Frame? previous, DateTimeOffset captured)
    {
        Slab slab;
        bool followsRest;
        lock (gate)
        {
            followsRest = resting;
            resting = false;
            slab = slabs.WithRoom(FrameCodec.MaxPackedBytes(frame.Format));
        }

        var length = FrameCodec.Pack(frame, previous, slab.Bytes.AsSpan(slab.Used));
        var message = new NodeMessage { Frame = Wire.ToMessage(frame, slab.Bytes.AsMemory(slab.Used, length), captured) };
        message.Frame.FollowsRest = followsRest;
        var entry = new Entry(message, frame.Number, slab);
        lock (gate)
        {
            slab.Used += length;
            slab.Holders++;
            (lastFrame, statusesInARow) = (frame.Number, 0);
            Demand = ((double)frame.Format.Width * frame.Format.Height, 1 / frame.Duration.TotalSeconds);
            Append(entry, beginsGroup: previous is null);
        }

        return entry.Bytes;
    }

    public void Add(Gap gap)
    {
        lock (gate)
        {
            Append(new Entry(new NodeMessage { Gap = gap }, gap.FirstFrame));
        }
    }

    public void Add(SourceStatus status)
    {
        lock (gate)
        {
            // A source that fails in ever new ways, with no frame in between, must not fill the memory.
            var entry = new Entry(new NodeMessage { Status = status }, nextFrame);
            if (++statusesInARow > MaxStatusesInARow && groups.Last?.Value.Entries is [.., { Message.Status: not null }] entries)
            {
                entries[^1] = entry;
                cursor.TakeBackLast();
                Wake();
            }
            else
            {
                Append(entry);
            }
        }
    }

    public void Add(TransportStatus report)
    {
        lock (gate)
        {
            reports.Add(report);
            Wake();
        }
    }

    /// <summary>No frame will come for a while, and the next will begin a group. So all memory goes once all is stored.</summary>
    public void Rest()
    {
        lock (gate)
        {
            resting = true;
        }
    }

    public void End()
    {
        lock (gate)
        {
            Append(new Entry(new NodeMessage { End = new EndOfRun() }, nextFrame));
        }
    }

    /// <summary>Completes when <see cref="Take"/> may have something.</summary>
    public Task WhenUnsent()
    {
        lock (gate)
        {
            return !cursor.IsAtEnd || reports.HasUnsent
                ? Task.CompletedTask
                : (arrival ??= new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
        }
    }

    /// <summary>The next message to send, if there is one. Its picture stays valid until the next call.</summary>
    public NodeMessage? Take()
    {
        while (true)
        {
            lock (gate)
            {
                Release(beingSent);
                beingSent = null;
                if (reports.Take() is { } report)
                {
                    return new NodeMessage { Transport = report };
                }

                while (cursor.Next is { } entry)
                {
                    if (cursor.Pass(entry) is { } message)
                    {
                        (beingSent, readBack) = (entry.Slab, []);
                        beingSent?.Holders += 1;
                        return message;
                    }
                }

                if (cursor.IsAtEnd)
                {
                    return null;
                }
            }

            if (TakeSpooled() is { } spooled)
            {
                return spooled;
            }
        }
    }

    /// <summary>Goes back for a new stream, to a server that has every frame below <paramref name="next"/>.</summary>
    /// <param name="next">The frame that the server awaits.</param>
    /// <param name="skipGroup">Gives up that frame and those that depend on it, and sends a gap in their place.</param>
    public void Resume(long next, bool skipGroup = false)
    {
        lock (gate)
        {
            // A server that lacks what was acknowledged has a new or a restored database.
            var gone = next < acknowledged ? GapCause.Unknown : GapCause.NotStored;
            reports.Rewind();
            cursor.MoveToEnd();
            Acknowledge(next);
            cursor.Restart(next, skipGroup, gone);
        }
    }

    public void Acknowledge(Ack ack)
    {
        lock (gate)
        {
            inAlarm = ack.InAlarm;
            reports.Acknowledge(ack.TransportUntilUtcUs);
            Acknowledge(ack.NextFrame);
        }
    }

    public void Acknowledge(long next)
    {
        lock (gate)
        {
            storedAt = next > acknowledged ? Environment.TickCount64 : storedAt;
            Volatile.Write(ref acknowledged, Math.Max(acknowledged, Math.Min(next, nextFrame)));
            var kept = bytes > Capacity / 4 ? 1 : WarmUpFrames;
            while (groups.First?.Next?.Value.First <= acknowledged - kept && groups.First.Value != cursor.Group)
            {
                RemoveOldest();
            }

            if (resting && acknowledged == nextFrame && cursor.IsAtEnd)
            {
                FreeAll();
            }

            Monitor.PulseAll(gate);
        }
    }

    /// <summary>Keeps only a status that still stands, which a new stream needs.</summary>
    private void FreeAll()
    {
        var standing = groups.Last?.Value.Entries is [.., { Message.Status: not null } status] ? status : null;
        if (standing is null || groups.Count > 1 || groups.Last!.Value.First < nextFrame)
        {
            while (groups.Count > 0)
            {
                RemoveOldest();
            }

            if (standing is not null)
            {
                Append(standing);
            }

            cursor.MoveToEnd();
        }

        slabs.Clear();
    }

    private void Append(Entry entry, bool beginsGroup = false)
    {
        if (groups.Last?.Value is not { Entries: not null } group || (beginsGroup && group.First < entry.Position))
        {
            group = groups.AddLast(new Group(entry.Position)).Value;
        }

        group.Entries!.Add(entry);
        storedAt = acknowledged == nextFrame ? entry.AddedAt : storedAt;
        (bytes, nextFrame) = (bytes + entry.Bytes, entry.End);
        NoteCaptured(entry.End, entry.EndUtcUs);
        Wake();
    }

    private void Wake()
    {
        arrival?.SetResult();
        arrival = null;
    }

    private void RemoveOldest()
    {
        var group = groups.First!.Value;
        groups.RemoveFirst();
        FreeMemory(group);
        if (files is not null)
        {
            spent.Add(group);
        }
    }

    private void FreeMemory(Group group)
    {
        foreach (var entry in group.Entries ?? [])
        {
            bytes -= entry.Bytes;
            Release(entry.Slab);
        }

        group.Entries = null;
    }

    private void Release(Slab? slab)
    {
        if (slab is not null)
        {
            slabs.Release(slab);
        }
    }
}
