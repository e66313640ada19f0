using System.Globalization;
using System.Text;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;
using Framewatch.Settings;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Framewatch.Server.Web;

/// <summary>The alarm list as a table for spreadsheets.</summary>
internal static class AlarmExport
{
    private const int MaxRows = 100_000;

    private static readonly (string Name, Func<AlarmRow, string> Cell)[] Columns =
    [
        ("id", row => row.Id),
        ("channel", row => CsvCell.Escape(row.Channel)),
        ("kind", row => row.Kind),
        ("severity", row => Word(row.Severity)),
        ("origin", row => Word(row.Origin)),
        ("started_at", row => Time(row.StartedAt)),
        ("ended_at", row => Time(row.EndedAt)),
        ("duration_s", row => Number(row.EndedAt is null ? null : new TimeSpan(row.EndTicks - row.StartTicks).TotalSeconds)),
        ("first_frame", row => Number(row.FirstFrame)),
        ("last_frame", row => Number(row.LastFrame)),
        ("value", row => Number(row.Value)),
        ("threshold", row => Number(row.Threshold)),
        ("acknowledged_by", row => CsvCell.Escape(row.AcknowledgedBy)),
        ("acknowledged_at", row => Time(row.AcknowledgedAt)),
        ("comment", row => CsvCell.Escape(row.Comment)),
    ];

    public static void MapAlarmExport(this IEndpointRouteBuilder api) =>
        api.MapGet("alarms.csv", ExportAsync).Allow(Role.Viewer)
            .Download()
            .Produces<string>(contentType: "text/csv")
            .WithTags("Alarms")
            .WithSummary("Alarms as a table, newest first");

    private static async Task<PushStreamHttpResult> ExportAsync(
        [AsParameters] AlarmFilter filter, Database database, HttpResponse response, TimeProvider time, CancellationToken cancel)
    {
        // Read in full first: a slow download must not hold the database, and a refusal must come before the first row.
        await using var db = database.Read();
        var alarms = filter.Alarms(db).NewestFirst().Take(MaxRows + 1);
        var rows = await alarms.CountAsync(cancel) <= MaxRows
            ? await alarms.ToListAsync(cancel)
            : throw Refusal.BadRequest($"More than {MaxRows} alarms fit; narrow them with from and to, or by channel.");
        response.NameDownload(filter.Channel ?? "", filter.From ?? time.GetUtcNow(), "-alarms.csv");
        return TypedResults.Stream(body => WriteAsync(body, rows, cancel), "text/csv; charset=utf-8");
    }

    private static async Task WriteAsync(Stream body, List<AlarmRow> rows, CancellationToken cancel)
    {
        // Without the byte-order mark, Excel misreads names that are not ASCII.
        var encoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: true);
        await using var writer = new StreamWriter(body, encoding, leaveOpen: true) { NewLine = "\r\n" };
        await writer.WriteLineAsync(string.Join(',', Columns.Select(column => column.Name)).AsMemory(), cancel);
        foreach (var row in rows)
        {
            await writer.WriteLineAsync(string.Join(',', Columns.Select(column => column.Cell(row))).AsMemory(), cancel);
        }
    }

    private static string Word(Enum value) => value.ToString().ToLowerInvariant();

    private static string Number(double? value) => value?.ToString("0.######", CultureInfo.InvariantCulture) ?? "";

    private static string Time(DateTimeOffset? time) =>
        time?.UtcDateTime.ToString("yyyy-MM-ddTHH:mm:ss.fffZ", CultureInfo.InvariantCulture) ?? "";
}
