namespace Framewatch.Server.Features;

/// <summary>How long a channel whose results are overdue may stand still before it is given up.</summary>
/// <param name="Limit">The default lets a node reconnect after a restart of the server, and send what it has held.</param>
internal sealed record ResultTimeout(TimeSpan Limit)
{
    public static ResultTimeout Default { get; } = new(TimeSpan.FromSeconds(15));
}

/// <summary>One wait for a channel's results. A channel that is catching up is waited for as long as it takes.</summary>
internal sealed class ResultWait(ResultTimeout timeout)
{
    private DateTimeOffset known;
    private DateTimeOffset movedAt;

    /// <summary>Whether the results have reached <paramref name="needed"/>, or are not going to.</summary>
    public bool IsOver(DateTimeOffset knownUntil, DateTimeOffset needed, DateTimeOffset now)
    {
        if (knownUntil != known)
        {
            known = knownUntil;
            movedAt = now;
        }

        return known >= needed || now - movedAt > timeout.Limit;
    }
}
