using Framewatch.Protos;

namespace Framewatch.Server.Pipeline;

/// <summary>
/// Turns a node's times into the server's. A reading of the node's clock was made before it arrived, and a heartbeat's
/// also after the welcome was sent, so the offset lies between two bounds. Times are corrected only when the bounds
/// prove the clock wrong: a slow link or a busy server is never taken for a wrong clock. One thread observes.
/// </summary>
internal sealed class NodeClock
{
    private const long TolerableUs = 2_000_000;

    // No server waits this long for a hello, so it cannot be older.
    private const long OldestHelloUs = 60_000_000;

    // Free-running quartz drifts by less than one part in this many.
    private const long DriftOneIn = 10_000;

    private readonly TimeProvider time;
    private long welcomedAt;
    private long lastReading;

    // The lower and upper bounds of the offset, and the upper bound as loosened for drift.
    private long least;
    private long most;
    private long recent;
    private long epoch;
    private volatile bool heard;

    public NodeClock(long helloUtcUs, TimeProvider time)
    {
        this.time = time;
        lastReading = helloUtcUs;
        most = Now - helloUtcUs;
        recent = most;
        least = most - OldestHelloUs;
        epoch = Epoch;
    }

    public static TimeSpan Tolerable => TimeSpan.FromMicroseconds(TolerableUs);

    /// <summary>The server's clock minus the node's, plus the shortest delay seen.</summary>
    public long OffsetUs => Volatile.Read(ref most);

    public bool IsWrong => OffsetUs < -TolerableUs || Volatile.Read(ref least) > TolerableUs;

    /// <summary>
    /// What <see cref="ToServer"/> leaves uncorrected, which timing adds. It follows a clock that drifts. It is null before
    /// the first heartbeat, since a hello may have waited seconds for its connection.
    /// </summary>
    public long? RemainderUs => heard ? Volatile.Read(ref recent) - (IsWrong ? OffsetUs : 0) : null;

    /// <summary>What <see cref="ToServer"/> adds.</summary>
    public TimeSpan Correction => TimeSpan.FromMicroseconds(IsWrong ? OffsetUs : 0);

    private long Now => Wire.ToMicroseconds(time.GetUtcNow());

    /// <summary>The server's time when its steady clock read zero. It moves only when the server's clock is set.</summary>
    private long Epoch => Now - (long)time.GetElapsedTime(0).TotalMicroseconds;

    /// <summary>Returns the server's clock, for the welcome that is about to be sent.</summary>
    public long Welcome()
    {
        welcomedAt = Now;
        return welcomedAt;
    }

    public void ObserveHeartbeat(long nodeUtcUs)
    {
        // If the server's own clock has been set, all that was measured by it moves too.
        var step = Epoch - epoch;
        epoch += step;
        if (Math.Abs(step) > TolerableUs / 2)
        {
            most = most + step;
            least = least + step;
            recent = recent + step;
            welcomedAt = welcomedAt + step;
        }

        // A clock that went back has been set, and the bounds move with it.
        var setBack = Math.Max(0, lastReading - nodeUtcUs);
        Volatile.Write(ref most, setBack > 0 ? Now - nodeUtcUs : Math.Min(most, Now - nodeUtcUs));
        Volatile.Write(ref least, Math.Min(most, Math.Max(least + setBack, welcomedAt - nodeUtcUs)));
        var drift = (nodeUtcUs - lastReading) / DriftOneIn;
        Volatile.Write(ref recent, setBack > 0 ? most : Math.Min(recent + drift, Now - nodeUtcUs));
        lastReading = nodeUtcUs;
        heard = true;
    }

    public DateTimeOffset ToServer(long nodeUtcUs) => Wire.FromMicroseconds(Math.Max(0, nodeUtcUs + (IsWrong ? OffsetUs : 0)));
}
