namespace Framewatch.Testing;

/// <summary>One stored frame. Its times are seconds: from the run's start, and of its capture run's media time.</summary>
public readonly record struct RecordedFrame(
    long CaptureRun, long Number, double Time, double MediaTime, double Duration, Health State, float[] Values);

/// <summary>
/// Makes a recording of a channel's frames, and finds its breaks. Give it the frames in order, with the nearest one on each
/// side of the span where there is one: only they prove that nothing is missing at the ends.
/// </summary>
/// <param name="seconds">The run's length.</param>
/// <param name="span">The time to keep.</param>
public sealed class RecordingBuilder(double seconds, Stretch span)
{
    // A freeze begins only with the first frame that repeats another.
    private const double WindowSlack = 0.2;

    private readonly List<(long Run, long Number, double Time, double Media, float Duration, Health State)> frames = [];
    private readonly List<float>[] columns = [.. Metrics.All.Select(_ => new List<float>())];
    private readonly BreakFinder breaks = new(span);

    /// <summary>Tells what the server made of time in which it had no frame.</summary>
    public void Add(Break period) => breaks.Add(period);

    public void Add(in RecordedFrame frame)
    {
        breaks.Add(frame);
        if (span.Contains(frame.Time))
        {
            frames.Add((frame.CaptureRun, frame.Number, frame.Time, frame.MediaTime, (float)frame.Duration, frame.State));
            for (var metric = 0; metric < columns.Length; metric++)
            {
                columns[metric].Add(frame.Values[metric]);
            }
        }
    }

    /// <param name="alarms">The channel's alarms, whole; those outside the span are left out.</param>
    public Recording Build(IEnumerable<RecordedAlarm> alarms) => Build(alarms, []);

    /// <param name="alarms">The channel's alarms that never were notes.</param>
    /// <param name="notes">Its notes, and the alarms that began as notes.</param>
    public Recording Build(IEnumerable<RecordedAlarm> alarms, IEnumerable<RecordedNote> notes)
    {
        double[] times = [.. frames.Select(frame => frame.Time)];
        Health[] states = [.. frames.Select(frame => frame.State)];
        var (late, explained) = (new List<RecordedAlarm>(), new List<RecordedAlarm>());
        foreach (var note in notes.Where(note => note.Fault.When.Overlaps(span) && note.YellowS < span.ToS))
        {
            // It is judged as it stood at the span's end, so that a verdict does not depend on when it is reached.
            var fault = note.Fault with { When = note.Fault.When.Within(span), Severity = SeverityAt(note, span.ToS) };
            var wasRaised = note.RaisedS < span.ToS;
            if (wasRaised || (fault.When.FromS <= WindowSlack && fault.When.ToS >= seconds - WindowSlack))
            {
                Colour(states, times, note);
                var severity = fault.Severity > note.Fault.Severity ? fault.Severity : note.Fault.Severity;
                late.Add(note.Fault with { Severity = severity, Reason = wasRaised ? null : fault.Reason });
            }
            else
            {
                explained.Add(fault with { Incident = null });
            }
        }

        List<RecordedAlarm> within =
        [
            .. alarms.Concat(late).Where(alarm => alarm.When.Overlaps(span))
                .Select(alarm => alarm with { When = alarm.When.Within(span) })
                .Select(alarm => alarm.IsOutage ? alarm : alarm with { Severity = Shown(alarm, times, states) })
                .Where(alarm => alarm.Severity >= Health.Yellow)
                .OrderBy(alarm => alarm.When.FromS),
        ];
        var outages = Stretch.Join(within.Where(alarm => alarm.IsOutage).Select(alarm => alarm.When));
        var (between, unseen) = breaks.Find(outages);
        var shifts = frames.GroupBy(frame => frame.Run, frame => frame.Time - frame.Media)
            .ToDictionary(run => run.Key, run => run.Order().ElementAt(run.Count() / 2));
        return new Recording
        {
            Seconds = seconds,
            Number = [.. frames.Select(frame => frame.Number)],
            Time = times,
            Steady = [.. frames.Select(frame => frame.Media + shifts[frame.Run])],
            Duration = [.. frames.Select(frame => frame.Duration)],
            State = states,
            Values = Metrics.All.Index().ToDictionary(metric => metric.Item.Name, metric => columns[metric.Index].ToArray()),
            Alarms = within,
            Notes = [.. explained.OrderBy(note => note.When.FromS)],
            Gaps = unseen,
            Breaks = between,
        };
    }

    private static Health SeverityAt(RecordedNote note, double time) =>
        note.RedS <= time ? Health.Red : note.YellowS <= time ? Health.Yellow : Health.Green;

    /// <summary>Gives the frames of a note that counts as an alarm the colours that they would have had.</summary>
    private static void Colour(Health[] states, double[] times, RecordedNote note)
    {
        foreach (var frame in FramesIn(note.Fault.When, times))
        {
            var earned = SeverityAt(note, times[frame]);
            states[frame] = earned > states[frame] ? earned : states[frame];
        }
    }

    /// <summary>
    /// An alarm's severity is the worst of its whole life. This lowers it to the worst of its frames in the span.
    /// </summary>
    private static Health Shown(RecordedAlarm alarm, double[] times, Health[] states)
    {
        var worst = FramesIn(alarm.When, times).Select(frame => states[frame]).DefaultIfEmpty().Max();
        return worst < alarm.Severity ? worst : alarm.Severity;
    }

    private static IEnumerable<int> FramesIn(Stretch stretch, double[] times)
    {
        var found = Array.BinarySearch(times, stretch.FromS - 1e-3);

        // With no exact match, the search gives the bitwise complement of the next index.
        for (var frame = found < 0 ? ~found : found; frame < times.Length && times[frame] < stretch.ToS; frame++)
        {
            yield return frame;
        }
    }
}
