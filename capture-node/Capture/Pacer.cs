namespace Framewatch.Node;

/// <summary>Says when each frame of a file is due, so that the file plays at its own rate.</summary>
internal sealed class Pacer(TimeProvider time)
{
    /// <summary>Beyond this the schedule starts afresh, since catching up would flood the server.</summary>
    private static readonly TimeSpan MaxLag = TimeSpan.FromSeconds(2);

    private (long Clock, TimeSpan Media)? start;

    /// <summary>How long to wait before a frame. Null if it is far too late; the schedule then starts at the next.</summary>
    public TimeSpan? DelayFor(TimeSpan mediaTime)
    {
        start ??= (time.GetTimestamp(), mediaTime);
        var early = mediaTime - start.Value.Media - time.GetElapsedTime(start.Value.Clock);
        if (early < -MaxLag)
        {
            Restart();
            return null;
        }

        return early > TimeSpan.Zero ? early : TimeSpan.Zero;
    }

    public void Restart() => start = null;
}
