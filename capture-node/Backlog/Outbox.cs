using Framewatch.Frames;

namespace Framewatch.Node;

/// <summary>
/// One capture run's messages, in order, from when they are captured until the server has stored them. The capture
/// thread adds; the link takes, and goes back after a reconnection. Frames are kept in groups that each begin with a
/// self-contained one, since a stream can only begin there.
/// </summary>
internal sealed class Outbox(long capacity)
{
    /// <summary>Stored frames that are kept, where there is room, to give a restarted server's detectors their past.</summary>
    private const int WarmUpFrames = 25;

    /// <summary>However small the capacity, this many frames may await their acknowledgement.</summary>
    private const int MinWindowFrames = 4;

    private const int MaxStatusesInARow = 16;
    private const int BytesPerEntry = 512;

    private readonly object gate = new();
    private readonly LinkedList<Entry> entries = new();
    private readonly Slabs slabs = new();
    private readonly ReportQueue reports = new();
    private TaskCompletionSource? arrival;
    private LinkedListNode<Entry>? unsent;
    private Slab? beingSent;
    private long? skipFrom;
    private long resumedAt;
    private long bytes;
    private long nextFrame;
    private long acknowledged;
    private long lastFrame = -1;
    private int statusesInARow;
    private bool resting;
    private volatile bool inAlarm;

    public long Capacity => capacity;

    /// <summary>Every frame below this number is stored.</summary>
    public long Acknowledged => Volatile.Read(ref acknowledged);

    /// <summary>What the server last said.</summary>
    public bool IsInAlarm => inAlarm;

    /// <summary>The channel awaits its turn, and every frame of its last one has been taken.</summary>
    public bool IsResting
    {
        get
        {
            lock (gate)
            {
                return resting && UnsentFrames == 0;
            }
        }
    }

    public long UnsentFrames
    {
        get
        {
            lock (gate)
            {
                return unsent is null ? 0 : nextFrame - unsent.Value.Position;
            }
        }
    }

    /// <summary>Whether less than <paramref name="share"/> of the capacity is in use.</summary>
    public bool HasRoom(double share = 1)
    {
        lock (gate)
        {
            return bytes < capacity * share || lastFrame - acknowledged < MinWindowFrames - 1;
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
        lock (gate)
        {
            resting = false;
            slab = slabs.WithRoom(FrameCodec.MaxPackedBytes(frame.Format));
        }

        var length = FrameCodec.Pack(frame, previous, slab.Bytes.AsSpan(slab.Used));
        var message = Wire.ToMessage(frame, slab.Bytes.AsMemory(slab.Used, length), captured);
        var size = length + (message.Sound?.Samples.Length ?? 0) + BytesPerEntry;
        lock (gate)
        {
            slab.Used += length;
            slab.Holders++;
            (lastFrame, nextFrame, statusesInARow) = (frame.Number, frame.Number + 1, 0);
            Append(new Entry(new NodeMessage { Frame = message }, frame.Number, size, slab, BeginsGroup: previous is null));
        }

        return size;
    }

    public void Add(Gap gap)
    {
        lock (gate)
        {
            nextFrame = gap.FirstFrame + gap.Frames;
            Append(new Entry(new NodeMessage { Gap = gap }, nextFrame - 1, BytesPerEntry));
        }
    }

    public void Add(SourceStatus status)
    {
        lock (gate)
        {
            // A source that fails in ever new ways, with no frame in between, must not fill the memory.
            if (++statusesInARow > MaxStatusesInARow && entries.Last is { Value.Message.Status: not null } last)
            {
                Remove(last);
            }

            Append(new Entry(new NodeMessage { Status = status }, nextFrame, BytesPerEntry));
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
            Append(new Entry(new NodeMessage { End = new EndOfRun() }, nextFrame, BytesPerEntry));
        }
    }

    /// <summary>Completes when <see cref="Take"/> may have something.</summary>
    public Task WhenUnsent()
    {
        lock (gate)
        {
            return unsent is not null || reports.HasUnsent
                ? Task.CompletedTask
                : (arrival ??= new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
        }
    }

    /// <summary>The next message to send, if there is one. Its picture stays valid until the next call.</summary>
    public NodeMessage? Take()
    {
        lock (gate)
        {
            if (beingSent is not null)
            {
                slabs.Release(beingSent);
                beingSent = null;
            }

            if (reports.Take() is { } report)
            {
                return new NodeMessage { Transport = report };
            }

            for (; unsent is { Value: var entry }; unsent = unsent.Next)
            {
                if (skipFrom is { } first && entry.Position > first && (entry.BeginsGroup || entry.Message.End is not null))
                {
                    skipFrom = null;
                    return CorruptGap(first, entry.Position);
                }

                if (entry.Slab is null ? entry.Position >= resumedAt : skipFrom is null)
                {
                    (beingSent, unsent) = (entry.Slab, unsent.Next);
                    beingSent?.Holders += 1;
                    return entry.Message;
                }
            }

            return null;
        }
    }

    /// <summary>Goes back for a new stream, to a server that has every frame below <paramref name="next"/>.</summary>
    /// <param name="next">The frame that the server awaits.</param>
    /// <param name="skipGroup">Gives up that frame and those that depend on it, and sends a gap in their place.</param>
    public void Resume(long next, bool skipGroup = false)
    {
        lock (gate)
        {
            unsent = null;
            reports.Rewind();
            Acknowledge(next);
            (unsent, resumedAt, skipFrom) = (entries.First, next, skipGroup ? next : null);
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
            Volatile.Write(ref acknowledged, Math.Max(acknowledged, Math.Min(next, nextFrame)));
            for (var node = entries.First; node != unsent && node?.Value.Position < acknowledged; node = node.Next)
            {
                var dispensable = node.Value.Position <= acknowledged - WarmUpFrames || bytes > capacity / 4;
                while (node.Value.BeginsGroup && dispensable && entries.First != node)
                {
                    Remove(entries.First!);
                }
            }

            if (resting && acknowledged == nextFrame)
            {
                while (entries.First is { } first && first != unsent && first.Value.Position < acknowledged)
                {
                    Remove(first);
                }

                slabs.Clear();
            }

            Monitor.PulseAll(gate);
        }
    }

    private static NodeMessage CorruptGap(long first, long end)
    {
        var now = Wire.ToMicroseconds(DateTimeOffset.UtcNow);
        var gap =
            new Gap { FirstFrame = first, Frames = end - first, Cause = GapCause.Corrupt, StartUtcUs = now, EndUtcUs = now };
        return new NodeMessage { Gap = gap };
    }

    private void Append(Entry entry)
    {
        bytes += entry.Bytes;
        var node = entries.AddLast(entry);
        unsent ??= node;
        Wake();
    }

    private void Wake()
    {
        arrival?.SetResult();
        arrival = null;
    }

    private void Remove(LinkedListNode<Entry> node)
    {
        unsent = unsent == node ? node.Next : unsent;
        bytes -= node.Value.Bytes;
        entries.Remove(node);
        if (node.Value.Slab is { } slab)
        {
            slabs.Release(slab);
        }
    }

    /// <summary>Position is a frame's number, a gap's last frame, or the frame that was awaited at the time.</summary>
    private sealed record Entry(NodeMessage Message, long Position, int Bytes, Slab? Slab = null, bool BeginsGroup = false);
}
