namespace Framewatch.Media;

/// <summary>What the clocks of one input's picture and sound have in common.</summary>
/// <param name="maxGap">A longer step forward is a new time base, not missing content.</param>
internal sealed class Timeline(TimeSpan maxGap)
{
    public TimeSpan MaxGap => maxGap;

    /// <summary>What the track that jumped last adds to its timestamps.</summary>
    public TimeSpan Offset { get; set; }

    /// <summary>How far any track has got; null before the first item.</summary>
    public TimeSpan? Furthest { get; set; }
}

/// <summary>
/// Lays one track's timestamps on a line that never goes back, through splices, wraps and damaged headers. Only an item
/// whose timestamp jumps is held, until the next one shows whether the jump is real.
/// </summary>
internal sealed class TrackClock<T>(Timeline timeline, Action<T, TimeSpan> onPlaced)
{
    private static readonly TimeSpan Slack = TimeSpan.FromSeconds(0.5);

    /// <summary>How far the two tracks may be apart at a splice and still come out of it in step.</summary>
    private static readonly TimeSpan SpliceSlack = TimeSpan.FromSeconds(2);

    private (T Item, TimeSpan Stamp, TimeSpan Duration)? suspect;
    private TimeSpan offset;
    private TimeSpan? last;
    private TimeSpan expected;

    public void Add(T item, TimeSpan? stamp, TimeSpan duration)
    {
        offset = last is null ? timeline.Offset : offset;
        if (suspect is { } held)
        {
            suspect = null;
            var backInLine = stamp is { } next && IsNear(next + offset, expected + held.Duration, Slack);
            Place(held.Item, backInLine ? expected : Follow(held.Stamp), held.Duration);
        }

        if (stamp is { } time && last is not null && !IsNear(time + offset, expected, Slack))
        {
            suspect = (item, time, duration);
        }
        else
        {
            Place(item, stamp + offset ?? expected, duration);
        }
    }

    public void Flush()
    {
        if (suspect is { } held)
        {
            suspect = null;
            Place(held.Item, Follow(held.Stamp), held.Duration);
        }
    }

    private static bool IsNear(TimeSpan a, TimeSpan b, TimeSpan slack) => (a - b).Duration() <= slack;

    private TimeSpan Follow(TimeSpan stamp)
    {
        // A track that was away while the other went on comes back where the other is.
        var now = timeline.Furthest - expected > 2 * SpliceSlack ? timeline.Furthest.GetValueOrDefault() : expected;
        if (stamp + offset > last && stamp + offset - now <= timeline.MaxGap)
        {
            return stamp + offset;
        }

        var otherJumpedFirst = timeline.Offset != offset && IsNear(stamp + timeline.Offset, now, SpliceSlack);
        offset = otherJumpedFirst ? timeline.Offset : now - stamp;
        timeline.Offset = offset;
        return stamp + offset;
    }

    private void Place(T item, TimeSpan time, TimeSpan duration)
    {
        // A short step keeps order and lets the true timestamps catch up.
        time = time <= last ? last.Value + duration / 4 : time;
        last = time;
        expected = time + duration;
        timeline.Furthest = timeline.Furthest > expected ? timeline.Furthest : expected;
        onPlaced(item, time);
    }
}
