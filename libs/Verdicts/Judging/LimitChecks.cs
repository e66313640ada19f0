namespace Framewatch.Testing;

/// <summary>Holds a recording to a specification's limits on segments and metrics.</summary>
internal static class LimitChecks
{
    public static IEnumerable<Check> Of(Recording box, List<Segment> segments, Specification specification) =>
    [
        .. OfPlms(segments, specification.Plms),
        .. OfSegments(box, segments, specification.Segments),
        .. specification.Metrics.SelectMany(limits => OfMetric(box, limits)),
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

    /// <summary>An outage has no frames, so it counts as the segments that its time would have filled.</summary>
    private static IEnumerable<Check> OfSegments(Recording box, List<Segment> segments, Shares limits)
    {
        var length = Segment.Length * (box.Frames > 0 ? box.Duration[0] : Grid.Step);
        var outages = box.Alarms.Where(alarm => alarm.IsOutage).ToList();
        Health[] states =
        [
            .. segments.Select(segment => segment.State),
            .. outages.SelectMany(alarm => Enumerable.Repeat(alarm.Severity, (int)Math.Ceiling(alarm.When.Seconds / length))),
        ];
        IEnumerable<Stretch> Where(Health from) => Enumerable.Range(0, box.Frames).Where(frame => box.State[frame] >= from)
            .Select(box.Shown).Concat(outages.Where(alarm => alarm.Severity >= from).Select(alarm => alarm.When));

        return OfShares("segments", "segments", states, limits)
            .Select(check => check.At(Where(check.Name == "segments.red" ? Health.Red : Health.Yellow)));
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
        var name = limits.Metric;
        var values = box.Column(limits.Metric);
        var unit = Metrics.Find(limits.Metric)!.Unit;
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
}
