namespace Framewatch.Node;

/// <summary>
/// Notices when the whole process has been suspended, as by SIGSTOP, a paused container or swapping. Timeouts run out meanwhile,
/// and would blame a source that nobody was reading.
/// </summary>
internal sealed class SuspensionDetector : IDisposable
{
    /// <summary>Sockets and devices buffer what comes during a shorter one, or tell by themselves what they have lost.</summary>
    public static readonly TimeSpan Shortest = TimeSpan.FromSeconds(2);

    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(250);

    private readonly Lock gate = new();
    private readonly TimeProvider time;
    private readonly ITimer timer;
    private long lastAwake;
    private long count;

    public SuspensionDetector(TimeProvider time)
    {
        this.time = time;
        lastAwake = time.GetTimestamp();
        timer = time.CreateTimer(_ => Count(), null, Tick, Tick);
    }

    /// <summary>How many there have been. It checks first, since the caller may have woken before the timer.</summary>
    public long Count()
    {
        lock (gate)
        {
            if (time.GetElapsedTime(lastAwake) > Shortest)
            {
                count++;
            }

            lastAwake = time.GetTimestamp();
            return count;
        }
    }

    public void Dispose() => timer.Dispose();
}
