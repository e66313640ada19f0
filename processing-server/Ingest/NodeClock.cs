using Framewatch.Protos;

namespace Framewatch.Server;

/// <summary>Turns a node's times into the server's. Thread-safe for one thread that observes.</summary>
internal sealed class NodeClock(TimeProvider time)
{
    // Below this, a difference is more likely the link's delay than a wrong clock, and the node's times stand.
    private const long TolerableUs = 2_000_000;

    private long lastReading = long.MaxValue;
    private long offset;

    /// <summary>The server's clock minus the node's. Delay only adds to a reading, so the least is the best.</summary>
    public long OffsetUs => Volatile.Read(ref offset);

    public bool IsWrong => Math.Abs(OffsetUs) >= TolerableUs;

    public void Observe(long nodeUtcUs)
    {
        // A clock that went back has been set, and the earlier readings no longer count.
        var seen = Wire.ToMicroseconds(time.GetUtcNow()) - nodeUtcUs;
        Volatile.Write(ref offset, nodeUtcUs < lastReading ? seen : Math.Min(offset, seen));
        lastReading = nodeUtcUs;
    }

    public DateTimeOffset ToServer(long nodeUtcUs) => Wire.FromMicroseconds(Math.Max(0, nodeUtcUs + (IsWrong ? OffsetUs : 0)));
}
