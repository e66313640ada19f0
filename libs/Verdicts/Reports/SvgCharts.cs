namespace Framewatch.Testing;

/// <summary>Draws a report's charts, all on one axis of time.</summary>
internal static class SvgCharts
{
    private const int Width = 1000;
    private const int Left = 52;
    private const int Right = 20;
    private const int Top = 8;
    private const int Bottom = 88;
    private const string BoxColour = "#2453d6";
    private const string ReferenceColour = "#d97706";

    public static string Write(Chart chart, Findings findings, double seconds)
    {
        double X(double time) => Left + ((Width - Left - Right) * Math.Clamp(time / seconds, 0, 1));
        string Band(Stretch when, int top, int height, string fill) =>
            $"<rect x=\"{X(when.FromS):0.#}\" y=\"{top}\" width=\"{Math.Max(1, X(when.ToS) - X(when.FromS)):0.#}\" "
            + $"height=\"{height}\" fill=\"{fill}\"/>";

        var faults =
            Stretch.Join(findings.Checks.Where(check => check.Verdict == Verdict.Failed).SelectMany(check => check.Where));
        var backdrop = string.Concat(faults.Select(fault => Band(fault, Top, Bottom - Top, "#fde3e5")))
            + string.Concat(Ticks(seconds).Select(tick =>
                $"<path d=\"M{X(tick):0.#} {Top}V{Bottom}\" stroke=\"#e0e4eb\"/>"
                + $"<text x=\"{X(tick):0.#}\" y=\"{Bottom + 15}\" text-anchor=\"middle\">{tick:0.##} s</text>"));
        var strip = chart.State.Index().GroupBy(point => point.Item, point => point.Index).SelectMany(state =>
            Stretch.Join(state.Select(point => new Stretch(point * chart.StepS, (point + 1) * chart.StepS)), 1e-6)
                .Select(when => Band(when, 0, 16, Colour(state.Key))));
        var legend = findings.Reference is null ? ""
            : $"The box is <span style=\"color:{BoxColour}\">blue</span>, and the reference "
            + $"<span style=\"color:{ReferenceColour}\">orange and dashed</span>"
            + $"{(findings.DelayS is null ? ", not lined up" : ", lined up with it")}. ";
        return $"<p><small>{legend}Failures are shaded.</small></p>"
            + Figure("State of the box; grey was not measured", 18, string.Concat(strip))
            + string.Concat(chart.Series.Select(series => Plot(series, backdrop, point => X((point + 0.5) * chart.StepS))));
    }

    private static string Plot(ChartSeries series, string backdrop, Func<int, double> x)
    {
        var metric = Metrics.Find(series.Metric) ?? new Metric(series.Metric, series.Metric, "", "", 0, 1);
        var values = series.Box.Concat(series.Reference ?? []).Append(metric.Min).Append(metric.Max).ToList();
        var (low, high) = (values.Min()!.Value, values.Max()!.Value);
        string Step(float?[] line, int point) => line[point] is { } value
            ? $"{(point == 0 || line[point - 1] is null ? 'M' : 'L')}{x(point):0.#} "
                + $"{Bottom - ((Bottom - Top) * (value - low) / (high - low)):0.#}h0"
            : "";
        string Line(float?[] line, string look) => $"<path fill=\"none\" stroke-width=\"1.5\" {look} "
            + $"d=\"{string.Concat(line.Select((_, point) => Step(line, point)))}\"/>";

        return Figure(
            metric.Unit == "" ? metric.Title : $"{metric.Title} ({metric.Unit})",
            Bottom + 20,
            backdrop
            + $"<text x=\"{Left - 6}\" y=\"{Top + 8}\" text-anchor=\"end\">{high:0.#}</text>"
            + $"<text x=\"{Left - 6}\" y=\"{Bottom}\" text-anchor=\"end\">{low:0.#}</text>"
            + Line(series.Box, $"stroke=\"{BoxColour}\"")
            + (series.Reference is null ? "" : Line(series.Reference, $"stroke=\"{ReferenceColour}\" stroke-dasharray=\"4 3\"")));
    }

    private static string Figure(string title, int height, string content) =>
        $"<figure><figcaption>{HtmlReport.Text(title)}</figcaption>"
        + $"<svg role=\"img\" aria-label=\"{HtmlReport.Text(title)}\" viewBox=\"0 0 {Width} {height}\">"
        + $"{content}</svg></figure>\n";

    /// <summary>At most ten steps of 1, 2 or 5 times a power of ten.</summary>
    private static IEnumerable<double> Ticks(double seconds)
    {
        var power = Math.Pow(10, Math.Floor(Math.Log10(seconds / 10)));
        var step = power * (seconds / power) switch { <= 10 => 1, <= 20 => 2, <= 50 => 5, _ => 10 };
        return Enumerable.Range(0, (int)(seconds / step) + 1).Select(tick => tick * step);
    }

    private static string Colour(Health state) =>
        state switch { Health.Green => "#2fa866", Health.Yellow => "#e8b10a", Health.Red => "#dc2f3c", _ => "#98a2b3" };
}
