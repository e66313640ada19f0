using Framewatch.Server.Model;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Web;

internal static class AlarmRoutes
{
    public static void MapAlarms(this IEndpointRouteBuilder api)
    {
        var alarms = api.MapGroup("alarms").Allow(Role.Viewer).WithTags("Alarms");
        alarms.MapGet("", ListAsync).WithSummary("Alarms, newest first");
        alarms.MapGet("{id}", GetAsync).WithSummary("One alarm");
    }

    /// <exception cref="Refusal">There is no such alarm.</exception>
    public static Task<AlarmRow> GetRowAsync(FramewatchDb db, string id, CancellationToken cancel) =>
        FaultQueries.GetAsync<AlarmRow>(db, "alarm", id, cancel);

    private static async Task<Page<AlarmView>> ListAsync(
        [AsParameters] AlarmFilter filter, [AsParameters] Paging paging, Database database, CancellationToken cancel)
    {
        await using var db = database.Read();
        return await filter.Alarms(db).PageAsync(paging, row => row.ToView(), cancel);
    }

    private static async Task<AlarmView> GetAsync(string id, Database database, CancellationToken cancel)
    {
        await using var db = database.Read();
        return (await GetRowAsync(db, id, cancel)).ToView();
    }
}
