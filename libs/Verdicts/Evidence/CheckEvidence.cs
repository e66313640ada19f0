namespace Framewatch.Testing;

/// <summary>Tells which of a box's pictures show why a check failed.</summary>
public static class CheckEvidence
{
    /// <summary>The metric or kind of alarm that the check is about; null if it is about no single one.</summary>
    public static string? SubjectOf(Check check) => check.Name.Split('.') switch
    {
        ["plms", ..] => "plm",
        ["alarms", AlarmLimits.Any, ..] => null,
        ["metrics" or "alarms", var subject, ..] => subject,
        ["reference", "metrics" or "alarms", var subject] => subject,
        _ => null,
    };

    /// <summary>The alarms and notes whose pictures would serve, the worst first.</summary>
    public static IEnumerable<RecordedAlarm> AlarmsFor(Check check, Recording box) => box.Alarms.Concat(box.Notes)
        .Where(alarm => (SubjectOf(check) ?? alarm.Kind) == alarm.Kind)
        .Where(alarm => check.Where.Count == 0 || check.Where.Any(alarm.When.Overlaps))
        .OrderByDescending(alarm => alarm.Severity);

    /// <summary>Whether the frame, by its place in the recording, lies where the check was not met.</summary>
    public static bool Shows(Check check, Recording box, int frame) =>
        check.Where.Count == 0 || check.Where.Any(place => place.Contains(box.Time[frame] + (box.Duration[frame] / 2)));

    /// <summary>The most telling of some frames, by their places in the recording; null if none shows the fault.</summary>
    public static int? BestOf(Check check, Recording box, IEnumerable<int> frames)
    {
        var showing = frames.Where(frame => Shows(check, box, frame)).ToList();
        if (showing.Count == 0)
        {
            return null;
        }

        if (SubjectOf(check) is not { } subject || Metrics.Find(subject) is null)
        {
            return showing.MaxBy(frame => box.State[frame]);
        }

        var values = box.Column(subject);
        var lowIsBad = check.Name.StartsWith("metrics.", StringComparison.Ordinal)
            ? check.Name.EndsWith("min", StringComparison.Ordinal)
            : AlarmKinds.Find(subject)?.Direction == Direction.Below;

        // A blank sorts below every number.
        return showing.MaxBy(frame => lowIsBad ? -values[frame] : values[frame]);
    }
}
