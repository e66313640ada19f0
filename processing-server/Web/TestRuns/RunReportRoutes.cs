using System.Globalization;
using System.Text;
using Framewatch.Server.Features;
using Framewatch.Server.Model;
using Framewatch.Testing;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Framewatch.Server.Web;

/// <summary>What a judged run keeps, in the forms that people and programs read.</summary>
internal static class RunReportRoutes
{
    private const int RowsAtOnce = 2000;

    public static void MapRunReports(this IEndpointRouteBuilder routes)
    {
        var run = routes.MapGroup("test-runs/{id}");
        run.MapGet("report.html", ReportAsync).Download().Produces<string>(contentType: "text/html")
            .WithSummary("The report, in one file");
        run.MapGet("junit.xml", JunitAsync).Produces<string>(contentType: "application/xml")
            .WithSummary("The checks as JUnit XML");
        run.MapGet("chart", ChartAsync).WithSummary("The box's values, and the reference's lined up with them");
        run.MapGet("pictures/{index:int}.jpg", PictureAsync).Produces<Stream>(contentType: "image/jpeg")
            .WithSummary("One of the run's pictures");
        run.MapGet("frames.csv", TableAsync).Download().Produces<string>(contentType: "text/csv")
            .WithSummary("A row for each frame of the box, or of the reference");
    }

    private static async Task<FileContentHttpResult> ReportAsync(
        string id, TestRunStore store, HttpResponse response, CancellationToken cancel)
    {
        var row = await store.GetJudgedAsync(id, cancel);
        var run = await store.DescribeAsync(row, cancel);
        List<byte[]> pictures = [];
        foreach (var picture in run.Pictures!)
        {
            pictures.Add(await store.ReadAsync(id, TestFileRow.Picture(picture.Index), cancel) ?? throw Lacks("such picture"));
        }

        var chart = await store.ReadAsync<Chart>(id, TestFileRow.Chart, cancel);
        var page = HtmlReport.Write(run, chart, pictures, row.SpecificationYaml);

        // As a download, since this server's security policy would strip a page of its inline style and pictures.
        response.NameDownload(row.Name, row.Start, "-report.html");
        return TypedResults.File(Encoding.UTF8.GetBytes(page), "text/html; charset=utf-8");
    }

    private static async Task<FileContentHttpResult> JunitAsync(
        string id, TestRunStore store, HttpResponse response, CancellationToken cancel)
    {
        var run = await store.DescribeAsync(await store.GetJudgedAsync(id, cancel), cancel);
        response.NameDownload(run.Name, run.StartedAt, "-junit.xml");
        return TypedResults.File(JunitReport.Write(run, run.Findings!), "application/xml");
    }

    private static async Task<Chart> ChartAsync(string id, TestRunStore store, CancellationToken cancel)
    {
        await store.GetJudgedAsync(id, cancel);
        return await store.ReadAsync<Chart>(id, TestFileRow.Chart, cancel) ?? throw Lacks("frames");
    }

    private static async Task<FileContentHttpResult> PictureAsync(
        string id, int index, TestRunStore store, CancellationToken cancel)
    {
        await store.GetJudgedAsync(id, cancel);
        var picture = await store.ReadAsync(id, TestFileRow.Picture(index), cancel);
        return TypedResults.File(picture ?? throw Lacks("such picture"), "image/jpeg");
    }

    private static async Task TableAsync(
        string id, bool? reference, TestRunStore store, HttpResponse response, CancellationToken cancel)
    {
        var run = await store.GetJudgedAsync(id, cancel);
        var recording = RecordingFile.Unpack(
            await store.ReadAsync(id, reference == true ? TestFileRow.Reference : TestFileRow.Box, cancel)
            ?? throw Lacks("such frames"));
        float[][] columns = [.. Metrics.All.Select(metric => recording.Column(metric.Name))];
        response.NameDownload(run.Name, run.Start, reference == true ? "-reference-frames.csv" : "-frames.csv");
        response.ContentType = "text/csv; charset=utf-8";
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        FrameTable.WriteHeader(text);
        text.Write(",utc\n");
        foreach (var (frame, time) in recording.Time.Index())
        {
            FrameTable.WriteRow(
                text, recording.Number[frame], TimeSpan.FromSeconds(time), Array.ConvertAll(columns, column => column[frame]));
            text.Write($",{run.Start.AddSeconds(time).UtcDateTime:yyyy-MM-ddTHH:mm:ss.ffffff}Z\n");
            if (frame % RowsAtOnce == 0)
            {
                await response.WriteAsync(text.ToString(), cancel);
                text.GetStringBuilder().Clear();
            }
        }

        await response.WriteAsync(text.ToString(), cancel);
    }

    private static Refusal Lacks(string what) => Refusal.NotFound($"The run has kept no {what}.");
}
