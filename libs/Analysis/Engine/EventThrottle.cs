namespace Framewatch.Analysis;

/// <summary>An event that passed a throttle, and how many were left out since the one before.</summary>
public readonly record struct Throttled<T>(T Event, int LeftOut)
{
    /// <summary>The event's text, with a word on those that it stands for.</summary>
    public string Describe(string detail) =>
        LeftOut == 0 ? detail : $"{detail} ({LeftOut} more before it {(LeftOut == 1 ? "is" : "are")} not listed)".TrimStart();
}

/// <summary>
/// Bounds the events of one kind. Past the limit only the latest is held back and passed later, so the list always ends
/// with the current state, and every event is counted.
/// </summary>
public sealed class EventThrottle<T>
    where T : struct
{
    private const int Burst = 20;
    private const int IntervalSeconds = 10;

    private TokenBucket bucket = new(Burst, TimeSpan.FromSeconds(IntervalSeconds));
    private T? waiting;
    private int leftOut;

    public void Add(T next)
    {
        leftOut += waiting is null ? 0 : 1;
        waiting = next;
    }

    /// <summary>The waiting event, if the limit lets it pass now.</summary>
    public Throttled<T>? Take(TimeSpan now) => waiting is not null && bucket.TryTake(now) ? Flush() : null;

    /// <summary>The waiting event, whatever the limit.</summary>
    public Throttled<T>? Flush()
    {
        var taken = waiting is { } latest ? new Throttled<T>(latest, leftOut) : (Throttled<T>?)null;
        waiting = null;
        leftOut = 0;
        return taken;
    }

    /// <summary>Static, since only plain values can be saved.</summary>
    internal static void Keep<TPlain>(Snapshot state, EventThrottle<TPlain> throttle)
        where TPlain : unmanaged
    {
        state.Keep(ref throttle.bucket);
        state.Keep(ref throttle.waiting);
        state.Keep(ref throttle.leftOut);
    }
}
