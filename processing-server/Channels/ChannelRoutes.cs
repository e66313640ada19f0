using Microsoft.AspNetCore.Http.HttpResults;

namespace Framewatch.Server;

internal static class ChannelRoutes
{
    public static void AddChannels(this IServiceCollection services) =>
        services.AddSingleton<LiveFeed>().AddSingleton<ChannelDirectory>();

    public static void MapChannels(this IEndpointRouteBuilder api)
    {
        var channels = api.MapGroup("channels").Allow(read: Role.Viewer, change: Role.Admin).WithTags("Channels");
        channels.MapGet("", ListAsync).WithSummary("Every channel, by name");
        channels.MapGet("{name}", GetAsync).WithSummary("One channel");
        channels.MapDelete("{name}", DeleteAsync).WithSummary("Forgets a channel and its history");
    }

    private static async Task<Listing<ChannelView>> ListAsync(ChannelDirectory directory, CancellationToken cancel) =>
        new(await directory.ListAsync(cancel));

    private static Task<ChannelView> GetAsync(string name, ChannelDirectory directory, CancellationToken cancel) =>
        directory.GetAsync(name, cancel);

    private static async Task<NoContent> DeleteAsync(
        string name, ChannelDirectory directory, Database database, CancellationToken cancel)
    {
        await using var db = database.Read();
        var row = await ChannelDirectory.GetRowAsync(db, name, cancel);
        var busy = Refusal.Conflict($"A node is sending '{name}'; take the channel off that node first.");
        if (directory.IsSent(row))
        {
            throw busy;
        }

        // The large tables go a little at a time, so that the other channels' commits never wait long.
        await Purge.OldestAsync<SegmentRow>(database, segment => segment.ChannelId == row.Id, row.SeenAt, cancel);
        await Purge.OldestAsync<RollupRow>(database, rollup => rollup.ChannelId == row.Id, row.SeenAt, cancel);
        await Purge.OldestAsync<TransportRow>(database, stretch => stretch.ChannelId == row.Id, row.SeenAt, cancel);
        await Purge.OldestAsync<EvidenceRow>(database, picture => picture.ChannelId == row.Id, row.SeenAt, cancel);
        var deleted = await database.WriteAsync(
            write => write.Set<ChannelRow>().Where(channel => channel.Id == row.Id && channel.Epoch == row.Epoch)
                .ExecuteDeleteAsync(cancel),
            cancel);
        if (deleted == 0)
        {
            throw busy;
        }

        directory.Forget(name);
        return TypedResults.NoContent();
    }
}
