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

        await Purge.HistoryAsync(database, row, cancel);
        var deleted = await database.DeleteAsync(
            write => write.Set<ChannelRow>().Where(channel => channel.Id == row.Id && channel.Epoch == row.Epoch), cancel);
        if (deleted == 0)
        {
            throw busy;
        }

        directory.Forget(name);
        return TypedResults.NoContent();
    }
}
