using Framewatch.Server.Cluster;
using Framewatch.Server.Model;
using Framewatch.Server.Pipeline;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Web;

internal static class ClusterRoutes
{
    public static void MapCluster(this IEndpointRouteBuilder api)
    {
        api.MapGet("nodes", NodesAsync).Allow(Role.Viewer).WithTags("Nodes and servers")
            .WithSummary("The nodes that last sent each channel");
        api.MapGet("servers", ServersAsync).Allow(Role.Viewer).WithTags("Nodes and servers")
            .WithSummary("The servers that use this database");
        var drain = api.MapGroup("servers/{name}/drain").Allow(Role.Admin).WithTags("Nodes and servers");
        drain.MapPost(
                "", (string name, ServerStatus status, Peers peers, CancellationToken cancel) =>
                    DrainAsync(name, true, status, peers, cancel))
            .WithSummary("Passes a server's channels on to the others, and gives it no new ones");
        drain.MapDelete(
                "", (string name, ServerStatus status, Peers peers, CancellationToken cancel) =>
                    DrainAsync(name, false, status, peers, cancel))
            .WithSummary("Lets a drained server take channels again");
    }

    private static async Task<ServerView> DrainAsync(
        string name, bool draining, ServerStatus status, Peers peers, CancellationToken cancel)
    {
        if (peers.Heard().Select(peer => peer.Report.View).Append(status.View).Count(server => server.Name == name) > 1)
        {
            throw Refusal.Conflict($"Several servers are named '{name}'; give each its own name, and restart it.");
        }

        if (status.View.Name == name)
        {
            return status.Drain(draining);
        }

        var peer = peers.Heard().Find(peer => peer.Report.View.Name == name)
            ?? throw Refusal.NotFound($"There is no server named '{name}' in the cluster; GET /api/v1/servers lists them.");
        return await peer.AskAsync(remote => remote.DrainAsync(draining), cancel) is { } view
            ? PeerCodec.FromJson<ServerView>(view)
            : throw Refusal.Unavailable($"The server '{name}' does not answer; try again.");
    }

    private static async Task<Listing<NodeView>> NodesAsync(
        Database database, ChannelDirectory directory, CancellationToken cancel)
    {
        await using var db = database.Read();
        var channels = await db.ListedChannels().ToListAsync(cancel);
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

    private static async Task<Listing<ServerView>> ServersAsync(ServerStatus status, CancellationToken cancel) =>
        new(await status.ListAsync(cancel));

    private sealed record NodeView(
        string Name, string Address, string Version, bool Connected, DateTimeOffset LastSeenAt, string Server, string[] Channels);
}
