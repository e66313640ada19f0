using System.Text;
using Framewatch.Analysis;

namespace Framewatch.Cli;

/// <summary>
/// The report for people. The verdict matters most, so it comes last. It is laid out here, since starting a library for
/// tables would take a fifth of a short run.
/// </summary>
internal sealed class Summary(bool colour)
{
    private const int MaxListed = 40;
    private const int StripWidth = 60;
    private const string Bold = "1";

    private readonly StringBuilder text = new();

    public static string Of(AnalysisReport report, bool colour) => new Summary(colour).Write(report);

    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    private static string Clock(TimeSpan time) =>
        time.TotalHours < 1 ? $"{time:m\\:ss\\.ff}" : $"{(int)time.TotalHours}:{time:mm\\:ss\\.ff}";

    private string Write(AnalysisReport report)
    {
        var programme = report.Program is { } number ? $", programme {number}" : "";
        var sound = report.Sound is var (rate, channels) ? $"{Count(channels, "sound channel")} at {rate} Hz" : "no sound";
        Line(Paint(Bold, Terminal.Plain(report.Input)));
        Line($"{report.Format} {report.Codec}{programme}, {sound}, {report.Colour} colours");
        var lost = report.FramesLost > 0 ? $" and {report.FramesLost:N0} lost" : "";
        Line($"{Count(report.Frames, "frame")}{lost}, {report.Duration.TotalSeconds:0.00} s");
        if (report.Transport is { } transport)
        {
            Line(TransportSummary.Totals(transport));
        }

        WriteMetrics(report);
        WriteList(report.Events, happening =>
            Terminal.Plain($"{happening.Kind} at frame {happening.Frame} ({Clock(happening.Time)}): {happening.Detail}"));
        WriteList(report.Notes, Describe);
        WriteAlarms(report);
        Line($"Segments  {Strip(report.Segments)}");
        var alarms = report.Alarms.Count == 0 ? "no alarms" : Count(report.Alarms.Count, "alarm");
        var incidents = report.Incidents.Count < report.Alarms.Count ? $" in {Count(report.Incidents.Count, "incident")}" : "";
        var notes = report.Notes.Count > 0 ? $", {Count(report.Notes.Count, "note")}" : "";
        Line($"Verdict   {Paint(report.Verdict, JsonReport.Name(report.Verdict))}, {alarms}{incidents}{notes}");
        return text.ToString();
    }

    private void Line(string line) => text.Append(line).Append('\n');

    private void WriteMetrics(AnalysisReport report)
    {
        static string Row(string name, string min, string mean, string max, string unit) =>
            $"  {name,-20} {min,9} {mean,9} {max,9}   {unit}".TrimEnd();

        Line($"\n{Row("Metric", "Min", "Mean", "Max", "Unit")}\n{new string('─', 63)}");
        for (var i = 0; i < Metrics.All.Count; i++)
        {
            if ((Metrics.All[i], report.Statistics[i]) is ({ Labels: null } metric, { Count: > 0 } values))
            {
                Line(Row(metric.Name, $"{values.Min:0.00}", $"{values.Mean:0.00}", $"{values.Max:0.00}", metric.Unit));
            }
        }

        Line("");
    }

    private void WriteList<T>(IReadOnlyList<T> items, Func<T, string> describe)
    {
        foreach (var item in items.Take(MaxListed))
        {
            Line(describe(item));
        }

        if (items.Count > 0)
        {
            Line(items.Count > MaxListed ? $"and {items.Count - MaxListed} more; --json lists them all\n" : "");
        }
    }

    /// <summary>An incident's lead alarm comes first, and its others are indented below it.</summary>
    private void WriteAlarms(AnalysisReport report)
    {
        var rows = report.Alarms.GroupBy(entry => entry.Incident, entry => entry.Alarm).SelectMany(incident => incident
            .OrderByDescending(alarm => alarm == report.Incidents[incident.Key].Lead)
            .Select((alarm, place) => (Indent: place == 0 ? "" : "  + ", Alarm: alarm)));
        WriteList([.. rows], row => row.Indent + Describe(row.Alarm));
    }

    private string Describe(Note note) => Paint(
        Health.Unknown,
        $"note    {note.Fault.Kind.Name} {Clock(note.Fault.Start)} to {Clock(note.Fault.End)}: {note.Reason}");

    private string Describe(Alarm alarm) =>
        $"{Paint(alarm.Severity, $"{JsonReport.Name(alarm.Severity),-6}")}  {Paint(Bold, alarm.Kind.Name)} "
        + $"{Clock(alarm.Start)} to {Clock(alarm.End)}, frames {alarm.FirstFrame} to {alarm.LastFrame}: "
        + $"{alarm.Value:0.##} against {alarm.Threshold:0.##} {alarm.Kind.Unit}".TrimEnd()
        + $" ({alarm.Kind.Origin.ToString().ToLowerInvariant()}), raised at {Clock(alarm.Raised ?? alarm.End)}";

    /// <summary>A mark for each segment, or for the worst of several. Its shape tells the state without the colour.</summary>
    private string Strip(IReadOnlyList<Segment> segments) => string.Concat(segments
        .Chunk((segments.Count - 1) / StripWidth + 1)
        .Select(chunk => chunk.Max(segment => segment.State))
        .Select(state => Paint(state, state switch { Health.Red => "█", Health.Yellow => "▄", Health.Green => "▁", _ => "?" })));

    private string Paint(Health health, string words) =>
        Paint(health switch { Health.Red => "91", Health.Yellow => "93", Health.Green => "32", _ => "90" }, words);

    private string Paint(string style, string words) => colour ? $"\e[{style}m{words}\e[0m" : words;
}
