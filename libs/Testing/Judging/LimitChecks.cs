namespace Framewatch.Testing;

/// <summary>Holds a recording to a specification's limits on segments, metrics and alarms.</summary>
internal static class LimitChecks
{
    public static IEnumerable<Check> Of(Recording box, List<Segment> segments, Specification specification) =>
    [
        .. OfPlms(segments, specification.Plms),
        .. OfShares("segments", "segments", [.. segments.Select(segment => segment.State)], specification.Segments),
        .. specification.Metrics.SelectMany(limits => OfMetric(box, limits)),
        .. specification.Alarms.SelectMany(limits => OfAlarms(box, limits)),
    ];

    /// <summary>
    /// Each counts once. Notes have no incident, and nor have the alarms of an earlier release: of those, the ones of one
    /// cause that overlap are one event.
    /// </summary>
    private static List<Stretch> Incidents(IEnumerable<RecordedAlarm> alarms) =>
    [
        .. alarms.GroupBy(alarm => (alarm.Incident, alarm.Cause), alarm => alarm.When)
            .SelectMany(group => Stretch.Join(group, bridge: group.Key.Incident is null ? 0 : double.PositiveInfinity)),
    ];

    private static IEnumerable<Check> OfPlms(List<Segment> segments, PlmsBounds bounds)
    {
        if (bounds.Max is { } max)
        {
            yield return Check.AtMost("plms.max", "The highest PLMS", segments.Max(segment => segment.Plms), max);
        }

        if (bounds.MeanMax is { } mean)
        {
            yield return Check.AtMost("plms.mean_max", "The mean PLMS", segments.Average(segment => segment.Plms), mean);
        }

        Health[] states = [.. segments.Where(segment => segment.Plms is not null).Select(segment => segment.PlmsState)];
        foreach (var check in OfShares("plms", "segments by PLMS", states, bounds.Semaphore))
        {
            yield return check;
        }
    }

    private static IEnumerable<Check> OfShares(string key, string what, Health[] states, Shares limits)
    {
        double? Percent(Health from) => states.Length == 0 ? null : 100.0 * states.Count(state => state >= from) / states.Length;

        if (limits.Yellow is { } yellow)
        {
            yield return Check.AtMost(
                $"{key}.yellow", $"The share of yellow or red {what}", Percent(Health.Yellow), 100 * yellow, "%");
        }

        if (limits.Red is { } red)
        {
            yield return Check.AtMost($"{key}.red", $"The share of red {what}", Percent(Health.Red), 100 * red, "%");
        }
    }

    private static IEnumerable<Check> OfMetric(Recording box, MetricLimits limits)
    {
        var (name, values, unit) = (limits.Metric, box.Column(limits.Metric), Metrics.Find(limits.Metric)!.Unit);
        var all = values.Aggregate(default(Statistics), (sum, value) => sum.With(value));
        IEnumerable<Stretch> Where(Func<float, bool> bad) =>
            Enumerable.Range(0, values.Length).Where(frame => bad(values[frame])).Select(box.Shown);

        if (limits.Min is { } min)
        {
            yield return Check.AtLeast($"metrics.{name}.min", $"The lowest {name}", all.Count > 0 ? all.Min : null, min, unit)
                .At(Where(value => value < (float)min));
        }

        if (limits.Max is { } max)
        {
            yield return Check.AtMost($"metrics.{name}.max", $"The highest {name}", all.Count > 0 ? all.Max : null, max, unit)
                .At(Where(value => value > (float)max));
        }

        if (limits.MeanMin is { } least)
        {
            yield return Check.AtLeast($"metrics.{name}.mean_min", $"The mean {name}", all.Mean, least, unit);
        }

        if (limits.MeanMax is { } most)
        {
            yield return Check.AtMost($"metrics.{name}.mean_max", $"The mean {name}", all.Mean, most, unit);
        }
    }

    private static IEnumerable<Check> OfAlarms(Recording box, AlarmLimits limits)
    {
        var any = limits.Kind == AlarmLimits.Any;

        // A kind that is named is counted by itself, burst by burst, and whatever the programme explains.
        List<RecordedAlarm> alarms = any
            ? [.. box.Alarms]
            : [.. box.Alarms.Concat(box.Notes).Where(alarm => alarm.Kind == limits.Kind)
                .Select(alarm => alarm with { Incident = null })];
        var (key, noun, incidents) = ($"alarms.{limits.Kind}", any ? "alarm" : $"{limits.Kind} alarm", Incidents(alarms));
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
