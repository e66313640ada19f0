namespace Framewatch.Testing;

/// <summary>Holds a recording to a specification's limits on one kind of alarm, or on any.</summary>
internal static class AlarmChecks
{
    /// <summary>A limit on an alarm that could not have been raised is not met by there being none.</summary>
    public static IEnumerable<Check> Of(Recording box, AlarmLimits limits, Profile profile) =>
        Measure(box, limits).Select(check =>
            check.Verdict == Verdict.Passed && AlarmKinds.Find(limits.Kind) is { } kind && Obstacle(box, kind, profile) is { } why
                ? new Check(check.Name, why.Verdict, $"{kind.Name} alarms could not be checked: {why.Cause}.", Limit: check.Limit)
                : check);

    private static (Verdict Verdict, string Cause)? Obstacle(Recording box, AlarmKind kind, Profile profile)
    {
        bool IsBlank(string metric) => Array.TrueForAll(box.Column(metric), float.IsNaN);

        return !profile.RuleFor(kind).Enabled ? (Verdict.Error, "they are switched off in the channel's settings")
            : kind == AlarmKinds.Transport && box.HasTransport == false ? (Verdict.Error, "the source is no transport stream")
            : kind.Metric is null ? null
            : box.GaveNoPicture ? (Verdict.Failed, "the box gave no picture")
            : !IsBlank(kind.Name) ? null
            : kind.Name.Contains("audio", StringComparison.Ordinal) ? (Verdict.Error, "the channel gave no sound")
            : (Verdict.Error, "their value could not be measured on any frame");
    }

    /// <summary>
    /// Each counts once. Notes have no incident, and nor have the alarms of an earlier release: of those, the ones of one
    /// cause that overlap are one event.
    /// </summary>
    private static List<Stretch> Incidents(IEnumerable<RecordedAlarm> alarms) =>
    [
        .. alarms.GroupBy(alarm => (alarm.Incident, alarm.Cause), alarm => alarm.When)
            .SelectMany(group => Stretch.Join(group, bridge: group.Key.Incident is null ? 0 : double.PositiveInfinity)),
    ];

    private static IEnumerable<Check> Measure(Recording box, AlarmLimits limits)
    {
        var any = limits.Kind == AlarmLimits.Any;

        // A kind that is named is counted by itself, burst by burst, and whatever the programme explains.
        List<RecordedAlarm> alarms = any
            ? [.. box.Alarms]
            : [.. box.Alarms.Concat(box.Notes).Where(alarm => alarm.Kind == limits.Kind)
                .Select(alarm => alarm with { Incident = null })];
        var key = $"alarms.{limits.Kind}";
        var noun = any ? "alarm" : $"{limits.Kind} alarm";
        var incidents = Incidents(alarms);
        Check Counted(string limit, string what, List<RecordedAlarm> counted, int most)
        {
            var kinds = any && counted.Count > 0 ? $" ({string.Join(", ", counted.Select(alarm => alarm.Kind).Distinct())})" : "";
            return Check.AtMost($"{key}.{limit}", $"The number of {what}s{kinds}", Incidents(counted).Count, most)
                .At(counted.Select(alarm => alarm.When));
        }

        if (limits.Count is { } count)
        {
            yield return Counted("count", noun, alarms, count);
        }

        if (limits.Red is { } red)
        {
            yield return Counted("red", $"red {noun}", alarms.FindAll(alarm => alarm.Severity == Health.Red), red);
        }

        if (limits.Longest?.TotalSeconds is { } longest)
        {
            var value = incidents.Select(incident => incident.Seconds).DefaultIfEmpty().Max();
            yield return Check.AtMost($"{key}.longest", $"The longest {noun}", value, longest, "s")
                .At(incidents.Where(incident => incident.Seconds > longest));
        }

        if (limits.Total?.TotalSeconds is { } total)
        {
            var value = Stretch.Join(alarms.Select(alarm => alarm.When)).Sum(stretch => stretch.Seconds);
            yield return Check.AtMost($"{key}.total", $"The time under {noun}s", value, total, "s").At(incidents);
        }
    }
}
