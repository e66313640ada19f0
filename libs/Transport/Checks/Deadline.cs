namespace Framewatch.Transport;

/// <summary>
/// Something that must come again and again. It is dated by the clock's next tick, so that a coarse clock never makes
/// it seem late.
/// </summary>
internal struct Deadline
{
    private bool running;
    private long since;

    public void Meet() => running = false;

    /// <summary>True once for each <paramref name="limit"/> that passes without it.</summary>
    public bool IsMissed(long now, long limit)
    {
        var missed = running && now - since > limit;
        (since, running) = (running && !missed ? since : now, true);
        return missed;
    }
}
