namespace Framewatch.Transport;

/// <summary>
/// A timer for something that must repeat, such as a table. After an arrival it starts again only at the next check, so
/// that a coarse clock never makes the next arrival seem late.
/// </summary>
internal struct Deadline
{
    private bool running;
    private long since;

    /// <summary>It has arrived.</summary>
    public void Meet() => running = false;

    /// <summary>True once for each <paramref name="limit"/> that passes without it.</summary>
    public bool IsMissed(long now, long limit)
    {
        var missed = running && now - since > limit;
        if (missed || !running)
        {
            since = now;
        }

        running = true;
        return missed;
    }
}
