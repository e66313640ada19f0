using System.Text.Json;
using Framewatch.Server.Features;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Web;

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
            row => new ChangeView(
                row.Id, row.At, row.By, row.Subject,
                row.Subject == ChannelProfiles.ChannelKind.Name ? row.Name : DocumentName.Shown(row.Name), row.Summary,
                Details(row), Parse(row.Before), Parse(row.After)),
            cancel);
    }

    private static string Details(ChangeRow row) => ChangeSummary.Details(row.Before, row.After) is [_, ..] lines
        ? string.Join('\n', row.After is null ? lines.Prepend(row.Summary) : lines)
        : row.Summary;

    private static JsonElement? Parse(string? json) => json is null ? null : JsonElement.Parse(json);

    private sealed record ChangeView(
        long Id,
        DateTimeOffset At,
        string By,
        string Subject,
        string Name,
        string Summary,
        string Details,
        JsonElement? Before,
        JsonElement? After);
}
