using Framewatch.Server.Features;
using Framewatch.Server.Model;
using Framewatch.Server.Pipeline;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Framewatch.Server.Web;

internal static class ChannelRoutes
{
    public static void MapChannels(this IEndpointRouteBuilder api)
    {
        var channels = api.MapGroup("channels").Allow(read: Role.Viewer, change: Role.Admin).WithTags("Channels");
        channels.MapGet("", ListAsync).WithSummary("Every channel, by name");
        channels.MapGet("{name}", GetAsync).WithSummary("One channel");
        channels.MapDelete("{name}", DeleteAsync).WithSummary("Forgets a channel, its settings and its history");
        api.MapGet("refused-nodes", (RefusedNodes refused) => new Listing<RefusedNode>(refused.List())).Allow(Role.Viewer)
            .WithTags("Nodes and servers").WithSummary("The nodes that this server has lately refused, and why");
    }

    private static async Task<Listing<ChannelView>> ListAsync(ChannelDirectory directory, CancellationToken cancel) =>
        new(await directory.ListAsync(cancel));

    private static Task<ChannelView> GetAsync(string name, ChannelDirectory directory, CancellationToken cancel) =>
        directory.GetAsync(name, cancel);

    private static async Task<NoContent> DeleteAsync(string name, Actor actor, ChannelDeletion deletion, CancellationToken cancel)
    {
        await deletion.DeleteAsync(name, actor, cancel);
        return TypedResults.NoContent();
    }
}
