namespace Framewatch.Server;

internal static class LiveFeature
{
    public static void AddLive(this IServiceCollection services) => services
        .AddSingleton<PreviewWorkers>()
        .AddTransient<Viewer>()
        .AddSingleton<LiveHub>()
        .AddHostedService(provider => provider.GetRequiredService<LiveHub>())
        .AddSingleton<IViewerCount>(provider => provider.GetRequiredService<LiveHub>());

    public static void MapLive(this WebApplication app, IEndpointRouteBuilder api)
    {
        app.UseWebSockets(
            new WebSocketOptions { KeepAliveInterval = TimeSpan.FromSeconds(15), KeepAliveTimeout = TimeSpan.FromSeconds(45) });
        api.MapGet("live", ServeAsync).Allow(Role.Viewer).WithTags("Live")
            .WithSummary("Upgrades to the live WebSocket: values, previews, states and alarms");
    }

    private static async Task ServeAsync(
        HttpContext context, Viewer viewer, LiveHub hub, ChannelDirectory directory, LiveFeed feed,
        IHostApplicationLifetime lifetime, TimeProvider time)
    {
        if (!context.WebSockets.IsWebSocketRequest)
        {
            throw Refusal.BadRequest("This route takes only a WebSocket upgrade.");
        }

        // Joining comes first, so that no change falls between the hello and the first message.
        hub.Join(viewer);
        feed.CountAudience(1);
        try
        {
            var channels = await directory.ListAsync(context.RequestAborted);
            using var socket = await context.WebSockets.AcceptWebSocketAsync();
            await viewer.RunAsync(socket, LiveMessages.Hello(time.GetUtcNow(), channels), lifetime.ApplicationStopping);
        }
        finally
        {
            feed.CountAudience(-1);
            hub.Leave(viewer);
        }
    }
}
