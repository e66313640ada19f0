using System.Text.Json;
using Framewatch.Server.Features;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;
using Microsoft.AspNetCore.Http.Metadata;

namespace Framewatch.Server.Web;

internal static class AuditRoutes
{
    public static void MapAudit(this IEndpointRouteBuilder api) => api.MapGet("audit", ListAsync).Allow(Role.Admin)
        .WithTags("Accounts").WithSummary("Sign-ins, changes and refusals, newest first");

    /// <summary>Records every request to the group that changes something, so that a new route needs no code for it.</summary>
    public static RouteGroupBuilder Audited(this RouteGroupBuilder group) => group.AddEndpointFilter(async (call, next) =>
    {
        var context = call.HttpContext;
        var result = await next(call);
        var metadata = context.GetEndpoint()!.Metadata;
        if (!AccessRule.Reads(context.Request.Method) && metadata.GetMetadata<OwnAudit>() is null
            && result is not IStatusCodeHttpResult { StatusCode: >= StatusCodes.Status400BadRequest })
        {
            await context.RequestServices.GetRequiredService<AuditLog>().RecordAsync(
                Actor.Of(context),
                AuditAction.Changed,
                AuditLog.Subject(context.Request),
                metadata.GetMetadata<IEndpointSummaryMetadata>()?.Summary ?? "");
        }

        return result;
    });

    /// <summary>Marks routes that write a more telling line themselves.</summary>
    public static RouteGroupBuilder AuditsItself(this RouteGroupBuilder group) => group.WithMetadata(new OwnAudit());

    private static async Task<Page<AuditView>> ListAsync(
        string? action, string? by, [AsParameters] Paging paging, Database database, CancellationToken cancel)
    {
        await using var db = database.Read();
        var before = paging.AfterNumber()?.Key ?? long.MaxValue;
        var rows = db.Set<AuditRow>().Where(row => row.Id < before);
        if (!string.IsNullOrEmpty(action))
        {
            var wanted = Parse(action);
            rows = rows.Where(row => row.Action == wanted);
        }

        if (!string.IsNullOrEmpty(by))
        {
            var name = TextLine.Of(by);
            rows = rows.Where(row => row.By == name);
        }

        return await paging.ReadAsync(
            rows.OrderByDescending(row => row.Id),
            row => (row.At, $"{row.Id}"),
            row => new AuditView(row.Id, row.At, row.By, row.Address, row.Action, row.Subject, row.Detail),
            cancel);
    }

    private static AuditAction Parse(string action)
    {
        var known = Enum.GetValues<AuditAction>().ToDictionary(one => JsonNamingPolicy.SnakeCaseLower.ConvertName($"{one}"));
        return known.TryGetValue(action, out var found)
            ? found
            : throw Refusal.BadRequest($"action must be one of {string.Join(", ", known.Keys)}.");
    }

    private sealed class OwnAudit;

    private sealed record AuditView(
        long Id, DateTimeOffset At, string By, string Address, AuditAction Action, string Subject, string Detail);
}
