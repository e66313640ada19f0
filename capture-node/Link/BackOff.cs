namespace Framewatch.Node;

/// <summary>Waits that double up to a limit. They are spread at random, so that many channels do not retry as one.</summary>
internal sealed class BackOff(TimeSpan limit)
{
    private static readonly TimeSpan First = TimeSpan.FromMilliseconds(100);

    private TimeSpan wait = First;

    public TimeSpan Next()
    {
        var next = wait * (0.5 + Random.Shared.NextDouble() / 2);
        wait = wait * 2 < limit ? wait * 2 : limit;
        return next;
    }

    public void Reset() => wait = First;
}
