namespace Framewatch.Testing;

/// <summary>
/// Finds the time that lies between a channel's frames. It goes by the frames themselves, so nothing that is missing can
/// pass for analysed. Alarms and stored periods only give each break its kind, and add the round robin's shortest pauses.
/// </summary>
/// <param name="span">The time of interest.</param>
internal sealed class BreakFinder(Stretch span)
{
    // A node reports an outage only when a picture is overdue, so the alarm may begin or end this far from the frames.
    private const double OutageSlack = 1;

    // Stored times are rounded to microseconds.
    private const double Shortest = 1e-5;

    // Each with the kind that it has if nothing else is known.
    private readonly List<Break> holes = [];
    private readonly List<Stretch> lostFrames = [];
    private readonly List<Stretch> pauses = [];
    private readonly List<Break> stored = [];
    private RecordedFrame? previous;

    private double CoveredTo => previous is { } last ? last.Time + last.Duration : span.FromS;

    public void Add(in RecordedFrame frame)
    {
        var hole = new Stretch(CoveredTo, frame.Time);
        if (previous is not { } last || last.CaptureRun != frame.CaptureRun)
        {
            holes.Add(new Break(hole, TimeKind.Unscheduled));
        }
        else if (frame.Number != last.Number + 1)
        {
            // Whatever else happened in between, at least one frame's time is the rig's.
            holes.Add(new Break(hole, TimeKind.Gap));
            lostFrames.Add(new Stretch(frame.Time - frame.Duration, frame.Time));
        }
        else
        {
            var spacing = new FrameSpacing(hole.Seconds, frame.MediaTime - last.MediaTime - last.Duration, last.Duration);
            if (spacing.IsBreak)
            {
                holes.Add(new Break(hole, spacing.IsSourcesBreak ? TimeKind.Outage : TimeKind.Gap));
            }
            else if (spacing.Pause > 0)
            {
                pauses.Add(new Stretch(frame.Time - spacing.Pause, frame.Time));
            }
        }

        previous = frame;
    }

    public void Add(Break period) => stored.Add(period);

    /// <param name="alarmed">The outages that raised an alarm.</param>
    /// <returns>All breaks, in order and none overlapping; and the time that keeps a run from passing.</returns>
    public (List<Break> Breaks, List<Stretch> Unseen) Find(List<Stretch> alarmed)
    {
        List<Break> all = [.. holes, new(new Stretch(CoveredTo, span.ToS), TimeKind.Unscheduled)];
        all.RemoveAll(hole => hole.When.Seconds <= 0);
        var outages = Stretch.Join(alarmed.Concat(all.SelectMany(hole => Widened(alarmed, hole.When))));
        var (unscheduled, storedGaps) = (Stored(TimeKind.Unscheduled), Stored(TimeKind.Gap));

        // A failure of the capture device is the rig's gap, even while an outage's alarm stays open through it.
        var between = Stretch.Join(all.Select(hole => hole.When));
        var lost = Stretch.Join(lostFrames.Concat(Stretch.Common(storedGaps, between)));
        var unseen = Stretch.Join(lost.Concat(Stretch.Except(Stretch.Join(between.Concat(unscheduled)), outages)));

        // Where two claims overlap, the earlier in this list holds.
        (IEnumerable<Stretch> When, TimeKind Kind)[] claims =
        [
            (lost, TimeKind.Gap), (outages, TimeKind.Outage), (unscheduled, TimeKind.Unscheduled),
            (Stored(TimeKind.Outage), TimeKind.Outage),
            .. all.GroupBy(hole => hole.Kind, hole => hole.When).Select(kind => (kind.AsEnumerable(), kind.Key)),
            (pauses, TimeKind.Outage),
        ];
        List<Break> breaks = [];
        List<Stretch> taken = [];
        foreach (var (when, kind) in claims)
        {
            var own = Stretch.Except(Stretch.Join(when), taken);
            breaks.AddRange(InSpan(own).Select(stretch => new Break(stretch, kind)));
            taken = Stretch.Join(taken.Concat(own));
        }

        return ([.. breaks.OrderBy(piece => piece.When.FromS)], [.. InSpan(unseen)]);
    }

    private List<Stretch> Stored(TimeKind kind) =>
        Stretch.Join(stored.Where(period => period.Kind == kind).Select(period => period.When));

    private IEnumerable<Stretch> InSpan(List<Stretch> stretches) =>
        stretches.Select(stretch => stretch.Within(span)).Where(stretch => stretch.Seconds > Shortest);

    /// <summary>The outages in a hole, each reaching to the frame before or after it if that is near.</summary>
    private IEnumerable<Stretch> Widened(List<Stretch> outages, Stretch hole) => outages.Where(hole.Overlaps).Select(
        outage => new Stretch(
            outage.FromS - Math.Max(hole.FromS, span.FromS) <= OutageSlack ? hole.FromS : outage.FromS,
            hole.ToS < span.ToS && hole.ToS - outage.ToS <= OutageSlack ? hole.ToS : outage.ToS));
}
