using Framewatch.Analysis;
using Spectre.Console;

namespace Framewatch.Cli;

/// <summary>The report for people. The verdict comes last, where the eye lands.</summary>
internal static class Summary
{
    private const int MaxListed = 40;
    private const int StripWidth = 60;

    public static void Write(AnalysisReport report, IAnsiConsole console)
    {
        var programme = report.Program is { } number ? $", programme {number}" : "";
        var sound = report.Sound is var (rate, channels) ? $"{Count(channels, "sound channel")} at {rate} Hz" : "no sound";
        console.MarkupLineInterpolated($"[bold]{Terminal.Plain(report.Input)}[/]");
        console.WriteLine($"{report.Format} {report.Codec}{programme}, {sound}");
        console.WriteLine($"{Count(report.Frames, "frame")}, {report.Duration.TotalSeconds:0.00} s");
        if (report.Transport is { } transport)
        {
            console.WriteLine(TransportSummary.Totals(transport));
        }

        console.Write(MetricTable(report));
        WriteList(console, report.Events, happening =>
            Markup.Escape($"{happening.Kind} at frame {happening.Frame} ({Clock(happening.Time)}): {happening.Detail}"));
        WriteList(console, report.Alarms, Describe);
        console.MarkupLine($"Segments  {Strip(report.Segments)}");
        var alarms = report.Alarms.Count == 0 ? "no alarms" : Count(report.Alarms.Count, "alarm");
        console.MarkupLine($"Verdict   {Paint(report.Verdict, JsonReport.Name(report.Verdict))}, {alarms}");
    }

    private static Table MetricTable(AnalysisReport report)
    {
        var table = new Table().Border(TableBorder.Simple).AddColumn("Metric");
        Array.ForEach(["Min", "Mean", "Max"], title => table.AddColumn(title, column => column.RightAligned()));
        table.AddColumn("Unit");
        foreach (var (metric, values) in Metrics.All.Zip(report.Statistics).Where(pair => pair.Second.Count > 0))
        {
            table.AddRow(
                metric.Name, $"{values.Min:0.00}", $"{values.Mean:0.00}", $"{values.Max:0.00}", Markup.Escape(metric.Unit));
        }

        return table;
    }

    private static void WriteList<T>(IAnsiConsole console, IReadOnlyList<T> items, Func<T, string> describe)
    {
        foreach (var item in items.Take(MaxListed))
        {
            console.MarkupLine(describe(item));
        }

        if (items.Count > 0)
        {
            console.WriteLine(items.Count > MaxListed ? $"and {items.Count - MaxListed} more; --json lists them all\n" : "");
        }
    }

    private static string Describe(Alarm alarm) =>
        $"{Paint(alarm.Severity, $"{JsonReport.Name(alarm.Severity),-6}")}  [bold]{alarm.Kind.Name}[/] "
        + $"{Clock(alarm.Start)} to {Clock(alarm.End)}, frames {alarm.FirstFrame} to {alarm.LastFrame}: "
        + $"{alarm.Value:0.##} against {alarm.Threshold:0.##} ({alarm.Kind.Origin.ToString().ToLowerInvariant()})";

    /// <summary>A mark for each segment, or for the worst of several. Its shape tells the state without the colour.</summary>
    private static string Strip(IReadOnlyList<Segment> segments) => string.Concat(segments
        .Chunk((segments.Count - 1) / StripWidth + 1)
        .Select(chunk => chunk.Max(segment => segment.State))
        .Select(state => Paint(state, state switch { Health.Red => "█", Health.Yellow => "▄", Health.Green => "▁", _ => "?" })));

    private static string Paint(Health health, string text) =>
        $"[{(health == Health.Unknown ? "grey" : JsonReport.Name(health))}]{text}[/]";

    private static string Clock(TimeSpan time) =>
        time.TotalHours < 1 ? $"{time:m\\:ss\\.ff}" : $"{(int)time.TotalHours}:{time:mm\\:ss\\.ff}";

    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";
}
