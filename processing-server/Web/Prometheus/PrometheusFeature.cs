using Framewatch.Server.Cluster;
using Framewatch.Server.Features;
using Framewatch.Server.Model;
using Framewatch.Server.Pipeline;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Web;

/// <summary><c>/metrics</c>, in Prometheus's text format.</summary>
internal static class PrometheusFeature
{
    /// <summary>Well inside Prometheus's ten seconds, so that a hung database does not hide the channels too.</summary>
    private static readonly TimeSpan DatabaseTimeout = TimeSpan.FromSeconds(4);

    public static void AddPrometheus(this IServiceCollection services) => services.AddSingleton<RecentResults>();

    public static void MapPrometheus(this WebApplication app)
    {
        // It must be listening before the first frame, not from the first scrape.
        app.Services.GetRequiredService<RecentResults>();
        app.MapGet("/metrics", ScrapeAsync).Allow(Role.Viewer).WithMetadata(ApiLimits.Scrapes).ExcludeFromDescription();
    }

    private static async Task ScrapeAsync(
        HttpResponse response, ChannelDirectory directory, ChannelRegistry registry, WebhookStore webhooks,
        RecentResults recent, ServerIdentity identity, ServerStatus status, DiskWatch disk, TimeProvider time,
        CancellationToken cancel)
    {
        var scrape = new Scrape();
        IEnumerable<ChannelView> channels;
        using var limit = new CancellationTokenSource(DatabaseTimeout, time);
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancel, limit.Token);
        try
        {
            (await webhooks.ListAsync(timeout.Token)).ForEach(scrape.AddWebhook);
            channels = await directory.ListAsync(timeout.Token);
            scrape.AddServer(identity, databaseUp: true);
        }
        catch (Exception error) when (Database.IsFailure(error) || error is OperationCanceledException)
        {
            channels = registry.Local.Where(channel => !channel.IsSuperseded).Select(channel => channel.View);
            scrape.AddServer(identity, databaseUp: false);
        }

        scrape.AddLoad(status.View);
        scrape.AddDisk(disk.FreeBytes, isLow: disk.Warning is not null, disk.RemovedBytes);

        // A channel that another server is being sent is that server's to report. One that nobody is sent must not vanish.
        foreach (var channel in channels.Where(channel => !channel.Connected || channel.Server == identity.Name))
        {
            scrape.AddChannel(channel, recent);
        }

        response.ContentType = "text/plain; version=0.0.4; charset=utf-8";
        await response.WriteAsync(scrape.ToString(), cancel);
    }
}
