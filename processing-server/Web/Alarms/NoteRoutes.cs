using Framewatch.Server.Storage;

namespace Framewatch.Server.Web;

internal static class NoteRoutes
{
    public static void MapNotes(this IEndpointRouteBuilder api) =>
        api.MapGet("notes", ListAsync).Allow(Role.Viewer).WithTags("Alarms")
            .WithSummary("Notes, newest first: thresholds that were passed where the programme explains it");

    private static async Task<Page<NoteView>> ListAsync(
        string? channel, string? kind, bool? open, DateTimeOffset? from, DateTimeOffset? to, [AsParameters] Paging paging,
        Database database, CancellationToken cancel)
    {
        await using var db = database.Read();
        return await new AlarmFilter(channel, kind, Severity: null, open, Acknowledged: null, from, to).Matching<NoteRow>(db)
            .Where(note => note.RaisedAt == null)
            .PageAsync(paging, ViewOf, cancel);
    }

    private static NoteView ViewOf(NoteRow row) => new(
        row.Id, row.Channel, row.Kind, row.Reason, row.StartedAt, row.EndedAt, row.FirstFrame, row.LastFrame,
        new TimeSpan(row.StartTicks).TotalSeconds, new TimeSpan(row.EndTicks).TotalSeconds, row.Value, row.Threshold);

    private sealed record NoteView(
        string Id, string Channel, string Kind, string Reason, DateTimeOffset StartedAt, DateTimeOffset? EndedAt, long FirstFrame,
        long LastFrame, double StartS, double EndS, double Value, double Threshold);
}
