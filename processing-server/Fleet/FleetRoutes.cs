namespace Framewatch.Server;

internal static class FleetRoutes
{
    public static void AddFleet(this IServiceCollection services) =>
        services.AddSingleton<ServerPulse>().AddHostedService(provider => provider.GetRequiredService<ServerPulse>());

    public static void MapFleet(this IEndpointRouteBuilder api)
    {
        api.MapGet("nodes", NodesAsync).Allow(Role.Viewer).WithTags("Nodes and servers")
            .WithSummary("The nodes that last sent each channel");
        api.MapGet("servers", ServersAsync).Allow(Role.Viewer).WithTags("Nodes and servers")
            .WithSummary("The servers that use this database");
    }

    private static async Task<Listing<NodeView>> NodesAsync(
        Database database, ChannelDirectory directory, CancellationToken cancel)
    {
        await using var db = database.Read();
        var channels = await db.Set<ChannelRow>().ToListAsync(cancel);
        var nodes = channels.GroupBy(row => row.Node).OrderBy(node => node.Key, StringComparer.Ordinal).Select(node =>
        {
            var latest = node.MaxBy(row => row.SeenAt)!;
            string[] names = [.. node.Select(row => row.Name).Order(StringComparer.Ordinal)];
            return new NodeView(
                node.Key, latest.NodeAddress, latest.NodeVersion, node.Any(directory.IsSent), latest.SeenAt, latest.Server,
                names);
        });
        return new Listing<NodeView>([.. nodes]);
    }

    private static async Task<Listing<ServerView>> ServersAsync(ServerPulse pulse, CancellationToken cancel) =>
        new(await pulse.ListAsync(cancel));

    private sealed record NodeView(
        string Name, string Address, string Version, bool Connected, DateTimeOffset LastSeenAt, string Server, string[] Channels);
}
