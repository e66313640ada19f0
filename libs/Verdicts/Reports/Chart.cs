namespace Framewatch.Testing;

/// <summary>
/// A run at the size of a chart: for each step, the worst state and each metric's worst value. Null is a blank.
/// </summary>
public sealed record Chart(double StepS, IReadOnlyList<Health> State, IReadOnlyList<ChartSeries> Series)
{
    private const int MostPoints = 600;

    private static readonly string[] Always = ["packet_loss", "block_loss", "plm", "freeze", "black", "ti"];

    internal static Chart Of(Recording box, ReferenceComparison? comparison, Specification specification)
    {
        // Twice a frame's time, so that jitter leaves no step empty.
        var step = Math.Max(box.Seconds / MostPoints, 2 * (box.Frames > 0 ? Math.Round(box.Duration[0], 4) : Grid.Step));
        var points = Math.Max(1, (int)Math.Ceiling(Math.Round(box.Seconds / step, 3)));
        int PointAt(double time) => Math.Min(points - 1, (int)(time / step));

        var states = new Health[points];
        var spans = box.Breaks.Select(piece => piece.When).Concat(box.Gaps).Select(gap => (When: gap, State: Health.Unknown))
            .Concat(box.Alarms.Where(alarm => alarm.IsOutage).Select(alarm => (alarm.When, State: alarm.Severity)))
            .Concat(box.State.Select((state, frame) => (When: box.Shown(frame), State: state)));
        foreach (var (when, state) in spans)
        {
            for (var point = PointAt(when.FromS); point <= PointAt(Math.Max(when.FromS, when.ToS - 1e-3)); point++)
            {
                states[point] = state > states[point] ? state : states[point];
            }
        }

        float?[] Reduce(string metric, IEnumerable<(double Time, float Value)> values)
        {
            var lowIsBad = AlarmKinds.Find(metric)?.Direction == Direction.Below
                || specification.Metrics.Any(limits => limits.Metric == metric && limits is { Min: not null, Max: null });
            var worst = new float?[points];
            foreach (var (time, value) in values.Where(frame => box.Window.Contains(frame.Time) && !float.IsNaN(frame.Value)))
            {
                var known = worst[PointAt(time)] ?? value;
                worst[PointAt(time)] = lowIsBad ? Math.Min(known, value) : Math.Max(known, value);
            }

            return worst;
        }

        var shown = Always.Concat(specification.Metrics.Select(limits => limits.Metric))
            .Concat(specification.Reference.Metrics.Select(margin => margin.Metric))
            .Concat(box.Alarms.Concat(box.Notes).Select(alarm => alarm.Kind))
            .Distinct().Where(name => Metrics.Find(name) is not null);
        return new Chart(step, states, [.. shown.Select(metric => new ChartSeries(
            metric,
            Reduce(metric, box.Time.Zip(box.Column(metric))),
            comparison is null ? null : Reduce(metric, comparison.ReferenceValues(metric))))]);
    }
}

/// <summary>One metric. The reference's values are lined up with the box's.</summary>
public sealed record ChartSeries(string Metric, float?[] Box, float?[]? Reference);
