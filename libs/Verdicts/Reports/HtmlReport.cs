using System.Net;
using System.Text;

namespace Framewatch.Testing;

/// <summary>A run as one HTML file, which has no script and loads nothing.</summary>
public static class HtmlReport
{
    private const string SecurityPolicy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

    private const string Style = """
        body { max-width: 66rem; margin: 2rem auto; padding: 0 1rem; color: #171c26; background: #fff;
               font: 15px/1.45 system-ui, sans-serif; overflow-wrap: anywhere }
        h1 { margin-bottom: .4rem } h2 { margin: 2rem 0 .5rem; font-size: 1.15rem }
        table { width: 100%; border-collapse: collapse }
        th, td { padding: .35rem .8rem .35rem 0; border-top: 1px solid #e0e4eb; text-align: left; vertical-align: top;
                 overflow-wrap: normal }
        th, dt, figcaption, small { color: #5a6577; font-weight: 500 }
        dl, .pictures { display: grid; grid-template-columns: repeat(auto-fill, minmax(12rem, 1fr)); gap: .7rem }
        .pictures { grid-template-columns: repeat(auto-fill, minmax(min(24rem, 100%), 1fr)) }
        dd, figure { margin: 0 } img, svg { display: block; width: 100% } figure { margin-bottom: .6rem; break-inside: avoid }
        pre { padding: .8rem; background: #f3f5f8; white-space: pre-wrap }
        b { padding: .1em .55em; border-radius: .3em; color: #fff; white-space: nowrap }
        .Passed { background: #12703d } .Failed { background: #b81a27 } .Error { background: #5a6577 }
        svg text { font-size: 12px; fill: #5a6577 }
        """;

    /// <param name="run">A run that has its findings.</param>
    /// <param name="chart">Null if it could not be judged.</param>
    /// <param name="pictures">A JPEG for each of the run's pictures.</param>
    /// <param name="specification">The text that it was judged by.</param>
    public static string Write(TestRun run, Chart? chart, IReadOnlyList<byte[]> pictures, string? specification)
    {
        var findings = run.Findings!;
        IEnumerable<(string Name, string Value)> facts =
        [
            ("started", $"{run.StartedAt.UtcDateTime:yyyy-MM-dd HH:mm:ss} UTC"), ("by", run.StartedBy),
            ("length", Check.Amount(run.DurationS, "s")), .. Facts.Of(run),
        ];
        var page = new StringBuilder($"""
            <!doctype html>
            <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="{SecurityPolicy}">
            <title>{findings.Verdict}: {Text(run.Name)}</title><style>{Style}</style></head><body>
            <h1>{Badge(findings.Verdict)} {Text(run.Name)}</h1><p>{Text(findings.Summary)}</p>
            <dl>{string.Concat(facts.Select(fact => $"<div><dt>{Text(fact.Name)}</dt><dd>{Text(fact.Value)}</dd></div>"))}</dl>

            """);
        page.Append(Table("Checks", ["Verdict", "Check", "Finding"], findings.Checks.Select(check => new[]
        {
            Badge(check.Verdict), Text(check.Name), $"{Text(check.Detail)} <small>{Facts.Places(check)}</small>",
        })));
        page.Append(Table(
            "Figures", ["Of", "Frames", "Segments", "Yellow", "Red", "Mean PLMS", "Highest PLMS"],
            Sides(findings).Select(side => new[]
            {
                side.Name, $"{side.Of.Frames}", $"{side.Of.Segments}", $"{side.Of.YellowSegments}", $"{side.Of.RedSegments}",
                $"{side.Of.PlmsMean}", $"{side.Of.PlmsMax}",
            })));
        page.Append(Table(
            "Time", ["Of", "Analysed", "No picture from the source", "Lost by the rig", "Not scheduled"],
            Sides(findings).Where(side => side.Of.Time is not null).Select(side => TimeRow(side.Name, side.Of.Time!))));
        page.Append(chart is null ? "" : $"<h2>Charts</h2>{SvgCharts.Write(chart, findings, run.DurationS)}");
        page.Append(Evidence(run.Pictures ?? [], pictures));
        page.Append(Table("Timing", ["Mark", "At", "Result"], findings.Marks.Select(mark => new[]
        {
            Text(mark.Label), $"{mark.AtS:0.000} s", string.Join("<br>", mark.Timings.Select(timing => Text(timing.Detail))),
        })));
        page.Append(Table(
            "Alarms", ["Of", "Kind", "Severity", "From", "To", "Value", "Threshold"],
            Sides(findings).SelectMany(side => side.Of.Alarms.Select(alarm => new[]
            {
                side.Name, Text(alarm.Title), $"{alarm.Severity}", $"{alarm.When.FromS:0.00} s", $"{alarm.When.ToS:0.00} s",
                Check.Amount(alarm.Value), Check.Amount(alarm.Threshold),
            }))));
        page.Append(Table(
            "Notes", ["Of", "Kind", "From", "To", "Reason"],
            Sides(findings).SelectMany(side => side.Of.Notes.Select(note => new[]
            {
                side.Name, Text(note.Title), $"{note.When.FromS:0.00} s", $"{note.When.ToS:0.00} s", Text(note.Reason ?? ""),
            }))));
        page.Append(specification is null ? "" : $"<h2>Specification</h2><pre>{Text(specification)}</pre>");
        return page.Append("</body></html>\n").ToString();
    }

    internal static string Text(string text) => WebUtility.HtmlEncode(text);

    private static string Badge(Verdict verdict) => $"<b class=\"{verdict}\">{verdict}</b>";

    private static IEnumerable<(string Name, Measures Of)> Sides(Findings findings) =>
        new[] { (Name: "Box", Of: findings.Box), (Name: "Reference", Of: findings.Reference) }
            .Where(side => side.Of is not null).Select(side => (side.Name, side.Of!));

    private static string[] TimeRow(string side, TimeAccount time) =>
        [side, .. new[] { time.AnalyzedS, time.OutageS, time.GapS, time.UnscheduledS }.Select(seconds => $"{seconds:0.###} s")];

    private static string Evidence(IReadOnlyList<RunPicture> pictures, IReadOnlyList<byte[]> files)
    {
        var figures = pictures.Zip(files, (picture, file) =>
        {
            var title = AlarmKinds.Find(picture.Kind)?.Title ?? Metrics.Find(picture.Kind)?.Title ?? picture.Kind;
            var checks = picture.Checks.Count == 0 ? "" : Text($"; fails {string.Join(", ", picture.Checks)}");
            var caption = Text($"{(picture.OfReference ? "Reference" : "Box")}: {title} at {picture.AtS:0.00} s");
            return $"<figure><img alt=\"{caption}\" src=\"data:image/jpeg;base64,{Convert.ToBase64String(file)}\">"
                + $"<figcaption>{caption}, frame {picture.Frame}{checks}</figcaption></figure>\n";
        });
        return pictures.Count == 0 ? "" : $"<h2>Evidence</h2><div class=\"pictures\">{string.Concat(figures)}</div>";
    }

    /// <summary>The cells are HTML. With no rows there is no table.</summary>
    private static string Table(string title, string[] headings, IEnumerable<string[]> rows)
    {
        var body = string.Concat(rows.Select(row => $"<tr><td>{string.Join("</td><td>", row)}</td></tr>\n"));
        var head = $"<tr><th>{string.Join("</th><th>", headings)}</th></tr>\n";
        return body == "" ? "" : $"<h2>{title}</h2><table>{head}{body}</table>\n";
    }
}
