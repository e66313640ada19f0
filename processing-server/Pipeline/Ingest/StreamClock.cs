using Framewatch.Protos;
using Framewatch.Server.Model;

namespace Framewatch.Server.Pipeline;

/// <summary>
/// Gives a stream's frames and reports their times by the server's clock, also while the node's clock is being set.
/// <see cref="NodeClock"/> learns of that from the next heartbeat, which may come after frames that bear the new time, and
/// may overtake frames that still bear the old. One thread uses it.
/// </summary>
/// <param name="clock">The node's clock as it is now.</param>
/// <param name="unpaced">Media time says nothing of when frames were captured.</param>
/// <param name="stored">The run's last stored frame.</param>
/// <param name="time">The server's clock.</param>
internal sealed class StreamClock(NodeClock clock, bool unpaced, StoredFrame? stored, TimeProvider time)
{
    /// <summary>The correction of a wrong clock improves by milliseconds, which can put a frame before the last.</summary>
    private static readonly TimeSpan MostStepBack = TimeSpan.FromSeconds(0.25);

    private (DateTimeOffset Captured, TimeSpan MediaTime)? last = stored is { } frame ? (frame.Captured, frame.Time) : null;

    /// <summary>What was added to the last frame's stamp; null before the stream's first.</summary>
    private TimeSpan? correction;
    private bool reportsAreAhead;

    /// <summary>
    /// Added to stored times, it gives the server's clock more exactly; see <see cref="NodeClock.RemainderUs"/>.
    /// </summary>
    public long? RemainderUs
    {
        get
        {
            // After a small step back, frames keep their old correction. One far off is of frames from before a large step.
            var kept = correction - clock.Correction ?? TimeSpan.Zero;
            return clock.RemainderUs - (kept.Duration() <= 2 * NodeClock.Tolerable ? (long)kept.TotalMicroseconds : 0);
        }
    }

    /// <summary>A heartbeat says that no frame waits, so none can follow that bears the time from before a step.</summary>
    public void CatchUp()
    {
        if ((correction - clock.Correction)?.Duration() > NodeClock.Tolerable)
        {
            correction = clock.Correction;
        }
    }

    /// <summary>No two frames of a run get the same time, since history pages by it.</summary>
    public DateTimeOffset OfFrame(long nodeUtcUs, TimeSpan mediaTime)
    {
        var stamp = Wire.FromMicroseconds(nodeUtcUs);
        var captured = clock.ToServer(nodeUtcUs);
        if (last is { } before)
        {
            var expected = before.Captured + (unpaced ? TimeSpan.Zero : mediaTime - before.MediaTime);
            captured = Choose(captured, stamp + correction, before.Captured, expected);
        }

        correction = captured - stamp;
        if (captured <= last?.Captured)
        {
            captured = last.Value.Captured.AddMicroseconds(1);
        }

        last = (captured, mediaTime);
        return captured;
    }

    /// <summary>The time of a status or a gap, which comes in its place among the frames.</summary>
    public DateTimeOffset OfEvent(long nodeUtcUs)
    {
        var byClock = clock.ToServer(nodeUtcUs);
        return last is { Captured: var before } && correction is not null
            ? Choose(byClock, Wire.FromMicroseconds(nodeUtcUs) + correction, before, expected: before)
            : IsInFuture(byClock) ? time.GetUtcNow() : byClock;
    }

    /// <summary>Reports overtake frames. One that a step put in the future would keep later ones from being stored.</summary>
    public (DateTimeOffset Start, DateTimeOffset End) OfReport(long startUtcUs, long endUtcUs)
    {
        var start = clock.ToServer(startUtcUs);
        var end = clock.ToServer(endUtcUs);
        var now = time.GetUtcNow();
        var holdsStep = !IsInFuture(start) && end - start > NodeClock.Tolerable;
        reportsAreAhead = IsInFuture(end) && (holdsStep || reportsAreAhead);
        return reportsAreAhead ? (holdsStep ? start : now - (end - start), now) : (start, end);
    }

    private bool IsInFuture(DateTimeOffset moment) => moment > time.GetUtcNow() + NodeClock.Tolerable;

    /// <param name="byClock">The stamp, corrected for the node's clock as it is now.</param>
    /// <param name="asBefore">The stamp, corrected as the last frame's was.</param>
    /// <param name="before">The last frame's time.</param>
    /// <param name="expected">The time that follows from the last frame's.</param>
    private DateTimeOffset Choose(
        DateTimeOffset byClock, DateTimeOffset? asBefore, DateTimeOffset before, DateTimeOffset expected)
    {
        var now = time.GetUtcNow();
        bool IsPossible(DateTimeOffset moment) => moment >= before - MostStepBack && !IsInFuture(moment);
        TimeSpan Error(DateTimeOffset moment) => (moment - expected).Duration();

        if (asBefore is { } carried && IsPossible(carried))
        {
            var isLive = now - byClock <= NodeClock.Tolerable;
            return IsPossible(byClock) && (isLive || Error(byClock) <= Error(carried)) ? byClock : carried;
        }

        // Stamps that run on evenly have not been stepped, wherever they lie.
        if (IsPossible(byClock) || (asBefore is { } even && even >= before - MostStepBack && Error(even) <= NodeClock.Tolerable))
        {
            return byClock;
        }

        // A step that no heartbeat has shown yet was made just now. A stream's first frames may be from before an older one.
        return asBefore is null || (now - expected).Duration() <= NodeClock.Tolerable ? expected : now;
    }
}
