namespace Framewatch.Node;

/// <summary>Plays a file at its own rate.</summary>
internal sealed class Pacer(TimeProvider time)
{
    /// <summary>Beyond this the schedule starts afresh, since catching up would flood the server.</summary>
    private static readonly TimeSpan MaxLag = TimeSpan.FromSeconds(2);

    private (long Clock, TimeSpan Media)? start;

    /// <summary>Waits until a frame is due. False if it was far too late.</summary>
    public bool WaitFor(TimeSpan mediaTime, CancellationToken cancellation)
    {
        start ??= (time.GetTimestamp(), mediaTime);
        var early = mediaTime - start.Value.Media - time.GetElapsedTime(start.Value.Clock);
        if (early > TimeSpan.Zero)
        {
            cancellation.WaitHandle.WaitOne(early);
        }
        else if (-early > MaxLag)
        {
            Restart();
        }

        return start is not null;
    }

    public void Restart() => start = null;
}
