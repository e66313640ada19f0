using Framewatch.Server.Cluster;
using Framewatch.Server.Model;
using Framewatch.Server.Pipeline;

namespace Framewatch.Server.Web;

internal static class ViewerSocketRoutes
{
    public static void AddViewerSocket(this IServiceCollection services) => services
        .AddTransient<Viewer>()
        .AddSingleton<ViewerHub>()
        .AddHostedService(provider => provider.GetRequiredService<ViewerHub>())
        .AddSingleton<IViewerCount>(provider => provider.GetRequiredService<ViewerHub>());

    public static void MapViewerSocket(this WebApplication app, IEndpointRouteBuilder api)
    {
        app.UseWebSockets(
            new WebSocketOptions { KeepAliveInterval = TimeSpan.FromSeconds(15), KeepAliveTimeout = TimeSpan.FromSeconds(45) });
        api.MapGet("live", ServeAsync).Allow(Role.Viewer).WithTags("Live")
            .WithSummary("Upgrades to the live WebSocket: values, previews, states and alarms");
    }

    private static async Task ServeAsync(
        HttpContext context, Viewer viewer, ViewerHub hub, ChannelDirectory directory, ChannelEvents events,
        IHostApplicationLifetime lifetime, TimeProvider time)
    {
        if (!context.WebSockets.IsWebSocketRequest)
        {
            throw Refusal.BadRequest("This route takes only a WebSocket upgrade.");
        }

        // Joining comes first, so that no change falls between the hello and the first message.
        hub.Join(viewer);
        events.CountSubscriber(1);
        try
        {
            var channels = await directory.ListAsync(context.RequestAborted);
            using var socket = await context.WebSockets.AcceptWebSocketAsync();
            await viewer.RunAsync(socket, ViewerMessages.Hello(time.GetUtcNow(), channels), lifetime.ApplicationStopping);
        }
        finally
        {
            events.CountSubscriber(-1);
            hub.Leave(viewer);
        }
    }
}
