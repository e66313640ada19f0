using System.Text.Json;

namespace Framewatch.Server;

internal static class ChangeRoutes
{
    public static void MapChanges(this IEndpointRouteBuilder api) =>
        api.MapGet("changes", ListAsync).Allow(Role.Viewer).WithTags("Settings").WithSummary("Who changed what, newest first");

    private static async Task<Page<ChangeView>> ListAsync(
        [AsParameters] Paging paging, HttpContext context, Database database, CancellationToken cancel)
    {
        await using var db = database.Read();
        var before = paging.AfterNumber()?.Key ?? long.MaxValue;
        var isAdmin = Caller.Of(context)!.May(Role.Admin);
        return await paging.ReadAsync(
            db.Set<ChangeRow>().Where(row => row.Id < before && (isAdmin || row.Subject != "webhook"))
                .OrderByDescending(row => row.Id),
            row => (row.At, $"{row.Id}"),
            row =>
                new ChangeView(row.Id, row.At, row.By, row.Subject, row.Name, row.Summary, Parse(row.Before), Parse(row.After)),
            cancel);
    }

    private static JsonElement? Parse(string? json) => json is null ? null : JsonElement.Parse(json);

    private sealed record ChangeView(
        long Id,
        DateTimeOffset At,
        string By,
        string Subject,
        string Name,
        string Summary,
        JsonElement? Before,
        JsonElement? After);
}
