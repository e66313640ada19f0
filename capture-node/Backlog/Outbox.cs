using Framewatch.Frames;

namespace Framewatch.Node;

/// <summary>
/// One capture run's messages, in order, from when they are captured until the server has stored them. The capture thread
/// adds to it, the link takes from it, and the spool's thread copies what waits to disk through <see cref="Spooler"/>.
/// </summary>
/// <remarks>
/// The one rule: every changing field here, and the <see cref="Backlog"/> with all that it holds, is touched only under
/// <c>lock (backlog)</c>, and nothing slow is done under that lock. Packing, sending and disk I/O happen outside it, on a
/// slab to which the thread holds a reference. So a slow disk or link cannot delay capturing.
/// </remarks>
internal sealed class Outbox
{
    private static readonly TimeSpan CancellationPoll = TimeSpan.FromMilliseconds(100);

    private readonly Backlog backlog;
    private readonly RunFiles? files;
    private TaskCompletionSource? arrival;
    private Slab? beingSent;
    private byte[] readBuffer = [];
    private (double Pixels, double PerSecond) demand;
    private bool isInAlarm;

    /// <param name="capacity">The bytes that it may hold in memory.</param>
    /// <param name="time">Tells how long messages have waited.</param>
    /// <param name="files">Null if there is no spool.</param>
    public Outbox(long capacity, TimeProvider time, RunFiles? files = null)
    {
        Capacity = capacity;
        this.files = files;
        backlog = new Backlog(capacity, isSpooled: files is not null, time);
        Spooler = files is null ? null : new OutboxSpooler(backlog, files);
    }

    public long Capacity { get; }

    /// <summary>Null if there is no spool.</summary>
    public OutboxSpooler? Spooler { get; }

    /// <summary>Whether it is the spool's fault if frames find no room.</summary>
    public bool HasSpoolFailed => files?.Spool.HasFailed == true;

    /// <summary>The latest frame's size and rate.</summary>
    public (double Pixels, double PerSecond) Demand => Read(outbox => outbox.demand);

    /// <inheritdoc cref="Backlog.Acknowledged"/>
    public long Acknowledged => Read(outbox => outbox.backlog.Acknowledged);

    /// <summary>What the server last said.</summary>
    public bool IsInAlarm => Read(outbox => outbox.isInAlarm);

    /// <summary>The rest of a run that an earlier process left in the spool, to its end.</summary>
    public static Outbox Recover(long capacity, TimeProvider time, RunFiles files)
    {
        var outbox = new Outbox(capacity, time, files);
        var (groups, end, tail, reports) = files.Load();
        outbox.Put(backlog => backlog.Restore(groups, end));
        reports.ForEach(outbox.Add);
        if (tail is not null)
        {
            outbox.Add(tail);
        }

        outbox.End();
        return outbox;
    }

    // The capture side.

    /// <inheritdoc cref="Backlog.HasRoom"/>
    public bool HasRoom(double share)
    {
        lock (backlog)
        {
            return backlog.HasRoom(share);
        }
    }

    /// <summary>
    /// Forgets frames that the server has been sent, oldest first, until there is room. False if there is none.
    /// </summary>
    public bool MakeRoom(double share)
    {
        lock (backlog)
        {
            while (!backlog.HasRoom(share))
            {
                if (!backlog.TryForgetOldest())
                {
                    return false;
                }
            }

            return true;
        }
    }

    public void WaitForRoom(CancellationToken cancellation)
    {
        lock (backlog)
        {
            while (!backlog.HasRoom(share: 1))
            {
                cancellation.ThrowIfCancellationRequested();
                Monitor.Wait(backlog, CancellationPoll);
            }
        }
    }

    /// <summary>Packs a frame, and gives its size. With no <paramref name="previous"/> it begins a group.</summary>
    public int Add(Frame frame, Frame? previous, DateTimeOffset captured)
    {
        Slab slab;
        Memory<byte> room;
        bool followsRest;
        lock (backlog)
        {
            followsRest = backlog.IsResting;
            backlog.IsResting = false;
            slab = backlog.Slabs.WithRoom(FrameCodec.MaxPackedBytes(frame.Format));
            room = slab.Bytes.AsMemory(slab.Used);
        }

        var length = FrameCodec.Pack(frame, previous, room.Span);
        var message = Wire.ToMessage(frame, room[..length], captured);
        message.FollowsRest = followsRest;
        lock (backlog)
        {
            slab.Used += length;
            demand = ((double)frame.Format.Width * frame.Format.Height, 1 / frame.Duration.TotalSeconds);
            var entry = backlog.AddFrame(message, slab, beginsGroup: previous is null);
            WakeLink();
            return entry.Bytes;
        }
    }

    public void Add(Gap gap) => Put(backlog => backlog.AddGap(gap));

    public void Add(SourceStatus status) => Put(backlog => backlog.AddStatus(status));

    public void Add(TransportStatus report) => Put(backlog => backlog.Reports.Add(report));

    public void End() => Put(backlog => backlog.AddEnd());

    /// <summary>Frames up to the end of this gap have been dropped, and more may be.</summary>
    public void NoteDropped(Gap gap)
    {
        lock (backlog)
        {
            backlog.NoteCaptured(gap.FirstFrame + gap.Frames, gap.EndUtcUs);
        }
    }

    /// <summary>
    /// No frame will come for a while, and the next will begin a group. All memory is freed once all is stored.
    /// </summary>
    public void Rest()
    {
        lock (backlog)
        {
            backlog.IsResting = true;
        }
    }

    // The link's side.

    /// <summary>What waits, and whether the channel awaits its turn with every frame of its last one taken.</summary>
    public Heartbeat Heartbeat()
    {
        lock (backlog)
        {
            var isAllSent = backlog.Cursor.IsAtEnd;
            return new Heartbeat
            {
                BacklogFrames = isAllSent ? 0 : Math.Max(0, backlog.NextFrame - backlog.Cursor.Reached),
                Resting = backlog.IsResting && isAllSent,
                SpoolBytes = files?.Bytes ?? 0,
                SpoolProblem = files?.Spool.Problem ?? "",
            };
        }
    }

    /// <summary>Completes when <see cref="Take"/> may have something.</summary>
    public Task WhenUnsent()
    {
        lock (backlog)
        {
            if (!backlog.Cursor.IsAtEnd || backlog.Reports.HasUnsent)
            {
                return Task.CompletedTask;
            }

            arrival ??= new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            return arrival.Task;
        }
    }

    /// <summary>
    /// The next message to send, if there is one. Its picture stays valid until the next call. For one caller at a time.
    /// </summary>
    public NodeMessage? Take()
    {
        while (true)
        {
            lock (backlog)
            {
                if (TakeFromMemory() is { } message)
                {
                    return message;
                }

                if (backlog.Cursor.IsAtEnd)
                {
                    return null;
                }
            }

            if (TakeFromSpool() is { } spooled)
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
        lock (backlog)
        {
            // A server that lacks what was acknowledged has a new or a restored database.
            var causeIfGone = next < backlog.Acknowledged ? GapCause.Unknown : GapCause.NotStored;
            backlog.Reports.Rewind();

            // The cursor's group is never forgotten, so the cursor steps aside first.
            backlog.Cursor.MoveToEnd();
            Acknowledge(next);
            backlog.Cursor.Restart(next, skipGroup, causeIfGone);
        }
    }

    public void Acknowledge(Ack ack)
    {
        lock (backlog)
        {
            isInAlarm = ack.InAlarm;
            backlog.Reports.Acknowledge(ack.TransportUntilUtcUs);
            Acknowledge(ack.NextFrame);
        }
    }

    public void Acknowledge(long next)
    {
        lock (backlog)
        {
            backlog.Acknowledge(next);
            Monitor.PulseAll(backlog);
        }
    }

    private T Read<T>(Func<Outbox, T> read)
    {
        lock (backlog)
        {
            return read(this);
        }
    }

    private void Put(Action<Backlog> add)
    {
        lock (backlog)
        {
            add(backlog);
            WakeLink();
        }
    }

    private void WakeLink()
    {
        arrival?.SetResult();
        arrival = null;
    }

    /// <summary>Null at the end, and if the next entry is only in the spool.</summary>
    private NodeMessage? TakeFromMemory()
    {
        backlog.Slabs.Release(beingSent);
        beingSent = null;
        if (backlog.Reports.Take() is { } report)
        {
            return new NodeMessage { Transport = report };
        }

        while (backlog.Cursor.Next is { } entry)
        {
            if (backlog.Cursor.Advance(entry) is { } message)
            {
                beingSent = entry.Slab;
                beingSent?.References += 1;
                readBuffer = [];
                return message;
            }
        }

        return null;
    }

    /// <summary>
    /// Null if the entry is not to be sent, or the group has ended. Only the link moves the cursor within a group.
    /// </summary>
    private NodeMessage? TakeFromSpool()
    {
        Group group;
        long offset;
        byte[] buffer;
        lock (backlog)
        {
            group = backlog.Cursor.Group!;
            offset = backlog.Cursor.Offset;
            buffer = readBuffer;
        }

        var record = files!.Read(group, offset, ref buffer);
        lock (backlog)
        {
            readBuffer = buffer;
            if (record is var (entry, length))
            {
                return backlog.Cursor.Advance(entry, length);
            }

            backlog.Cursor.LeaveGroup();
            return null;
        }
    }
}
