using Framewatch.Server.Model;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Web;

internal static class IncidentRoutes
{
    public static void MapIncidents(this IEndpointRouteBuilder api)
    {
        var incidents = api.MapGroup("incidents").Allow(Role.Viewer).WithTags("Alarms");
        incidents.MapGet("", ListAsync).WithSummary("Incidents, newest first: alarms that describe one event");
        incidents.MapGet("{id}", GetAsync).WithSummary("One incident");
        incidents.MapGet("{id}/alarms", AlarmsAsync).WithSummary("An incident's alarms, newest first");
    }

    /// <exception cref="Refusal">There is no such incident.</exception>
    public static Task<IncidentRow> GetRowAsync(FramewatchDb db, string id, CancellationToken cancel) =>
        FaultQueries.GetAsync<IncidentRow>(db, "incident", id, cancel);

    private static async Task<Page<IncidentView>> ListAsync(
        [AsParameters] AlarmFilter filter, [AsParameters] Paging paging, Database database, CancellationToken cancel)
    {
        await using var db = database.Read();
        return await filter.Incidents(db).PageAsync(paging, row => row.ToView(), cancel);
    }

    private static async Task<IncidentView> GetAsync(string id, Database database, CancellationToken cancel)
    {
        await using var db = database.Read();
        return (await GetRowAsync(db, id, cancel)).ToView();
    }

    private static async Task<Page<AlarmView>> AlarmsAsync(
        string id, [AsParameters] Paging paging, Database database, CancellationToken cancel)
    {
        await using var db = database.Read();
        await GetRowAsync(db, id, cancel);
        return await db.Set<AlarmRow>().Where(alarm => alarm.IncidentId == id).PageAsync(paging, row => row.ToView(), cancel);
    }
}
