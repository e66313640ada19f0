using Framewatch.Frames;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Pipeline;

/// <summary>Makes rows of a run's events and gaps, in numbers that no source can raise to one for each frame.</summary>
internal sealed class EventLog(RunRow run, Committer committer)
{
    private const int GapBurst = 100;

    private readonly Dictionary<string, (EventThrottle<Status> Throttle, long Frame)> statuses = [];
    private TokenBucket gapRows = new(GapBurst, TimeSpan.FromSeconds(1));

    // The capture time and not the server's, so that a spool that is sent in a rush loses nothing by it.
    private TimeSpan now;

    /// <summary>The engine has bounded these already.</summary>
    public void Add(Throttled<FormatChange> change, DateTimeOffset at) =>
        Store("format_change", change.Event.Frame, at, change.Describe($"From {change.Event.From} to {change.Event.To}"));

    /// <summary>A source that fails again and again with no frame between leaves one event of each kind.</summary>
    public void AddStatus(string kind, long frame, DateTimeOffset at, string detail)
    {
        var (throttle, lastFrame) = statuses.GetValueOrDefault(kind, (new(), -1));
        if (frame != lastFrame)
        {
            statuses[kind] = (throttle, frame);
            throttle.Add(new Status(frame, at, detail));
            Store(kind, throttle.Take(now));
        }
    }

    /// <summary>Past the limit, a gap joins the one before it, whose row then spans both and counts the frames of both.</summary>
    public void Add(GapRow gap)
    {
        Advance(gap.Start);
        if (!gapRows.TryTake(now) && committer.Pending.Gaps.FindLast(row => row.Cause == gap.Cause) is { } earlier
            && gap.Start - earlier.Start < TimeSpan.FromSeconds(1))
        {
            earlier.Frames += gap.Frames;
            if (gap.End > earlier.End)
            {
                earlier.End = gap.End;
            }

            return;
        }

        committer.Pending.Gaps.Add(gap);
        committer.Count(0);
    }

    /// <summary>Lets time pass, and stores the events whose turn has come.</summary>
    public void Advance(DateTimeOffset to)
    {
        now = TimeSpan.FromTicks(Math.Max(now.Ticks, to.UtcTicks));
        foreach (var (kind, status) in statuses)
        {
            Store(kind, status.Throttle.Take(now));
        }
    }

    /// <summary>Stores the events that wait, whatever the limit.</summary>
    public void Flush()
    {
        foreach (var (kind, status) in statuses)
        {
            Store(kind, status.Throttle.Flush());
        }
    }

    private void Store(string kind, Throttled<Status>? passed)
    {
        if (passed is { Event: var status } known)
        {
            Store(kind, status.Frame, status.At, known.Describe(status.Detail));
        }
    }

    private void Store(string kind, long frame, DateTimeOffset at, string detail)
    {
        committer.Pending.Events.Add(
            new EventRow { RunId = run.Id, ChannelId = run.ChannelId, Frame = frame, Kind = kind, At = at, Detail = detail });
        committer.Count(0);
    }

    private readonly record struct Status(long Frame, DateTimeOffset At, string Detail);
}
