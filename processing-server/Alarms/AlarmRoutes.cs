namespace Framewatch.Server;

internal static class AlarmRoutes
{
    public static void MapAlarms(this IEndpointRouteBuilder api)
    {
        var alarms = api.MapGroup("alarms").Allow(Role.Viewer).WithTags("Alarms");
        alarms.MapGet("", ListAsync).WithSummary("Alarms, newest first");
        alarms.MapGet("{id}", GetAsync).WithSummary("One alarm");
    }

    /// <exception cref="Refusal">There is no such alarm.</exception>
    public static async Task<AlarmRow> GetRowAsync(FramewatchDb db, string id, CancellationToken cancel) =>
        (id.All(char.IsAsciiHexDigit) ? await db.Set<AlarmRow>().SingleOrDefaultAsync(alarm => alarm.Id == id, cancel) : null)
        ?? throw Refusal.NotFound($"There is no alarm '{id}'; retention may have removed it.");

    private static async Task<Page<AlarmView>> ListAsync(
        [AsParameters] AlarmFilter filter, [AsParameters] Paging paging, Database database, CancellationToken cancel)
    {
        await using var db = database.Read();
        var alarms = filter.Apply(db);
        if (paging.After() is var (time, id))
        {
#pragma warning disable CA1309 // The database compares, in the order that it sorts by; EF translates no other overload.
            alarms = alarms.Where(
                alarm => alarm.StartedAt <= time && (alarm.StartedAt < time || string.Compare(alarm.Id, id) < 0));
#pragma warning restore CA1309
        }

        return await paging.ReadAsync(alarms, alarm => (alarm.StartedAt, alarm.Id), AlarmView.From, cancel);
    }

    private static async Task<AlarmView> GetAsync(string id, Database database, CancellationToken cancel)
    {
        await using var db = database.Read();
        return AlarmView.From(await GetRowAsync(db, id, cancel));
    }
}
