using System.Text.Json;
using Framewatch.Frames;
using Framewatch.Server.Model;
using Framewatch.Server.Pipeline;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Cluster;

/// <summary>Measures this server's load, and writes it in a shared database for servers that cannot hear this one.</summary>
internal sealed class ServerStatus(
    ServerIdentity identity, Database database, DatabaseHealth health, StripePool pool, ChannelRegistry registry,
    IViewerCount hub, LoadReporter own, MemberState member, Peers peers, ServerCertificate certificate, DiskWatch disk,
    TimeProvider time) : BackgroundService
{
    // No frame period is a multiple of this, so the samples do not keep hitting one phase of the work.
    private static readonly TimeSpan SampleEvery = TimeSpan.FromMilliseconds(73);
    private static readonly TimeSpan Smoothing = TimeSpan.FromSeconds(5);

    private double load;

    public ServerView View => Report().View;

    public ServerReport Report()
    {
        var (carried, problem) = (own.Load(), health.Problem);
        var view = new ServerView(
            identity.Name,
            ServerIdentity.Version,
            identity.StartedAt,
            database.Kind,
            problem is null,
            SimdSupport.Best == SimdLevel.Scalar ? "scalar" : $"{(int)SimdSupport.Best}",
            pool.Threads,
            Math.Round(load, 2),
            Environment.WorkingSet,
            registry.Local.Count(channel => channel is { View.Connected: true, IsSuperseded: false }),
            hub.Viewers)
        {
            StorageProblem = problem,
            DiskFreeBytes = disk.FreeBytes,
            DiskWarning = disk.Warning,
            CapacityPixelsPerS = carried.Capacity is { } capacity ? Math.Round(capacity) : null,
            CarriedPixelsPerS = Math.Round(carried.Channels.Sum(channel => channel.Cost)),
            Draining = member.IsDraining,
            Peers = peers.Heard().Count,
            ClusterProblem = member.Problem ?? (peers.Heard().Exists(peer => peer.Report.View.Name == identity.Name)
                ? "Another server has the same name; give each its own."
                : null),
            Refused = member.Refused(),
        };
        return new ServerReport(view, carried, certificate.Fingerprint ?? "");
    }

    public ServerView Drain(bool draining)
    {
        member.IsDraining = draining;
        return View;
    }

    /// <summary>This server, those that it hears, and any outside the cluster that have reported lately, by name.</summary>
    public async Task<IReadOnlyList<ServerView>> ListAsync(CancellationToken cancel)
    {
        List<ServerView> views = [View, .. peers.Heard().Select(peer => peer.Report.View)];
        try
        {
            await using var db = database.Read();
            var lately = time.GetUtcNow() - (3 * ChannelRow.SeenEvery);
            var rows = database.Shared && health.Problem is null
                ? await db.Set<ServerRow>().Where(row => row.SeenAt > lately).ToListAsync(cancel)
                : [];
            views.AddRange([
                .. rows.Where(row => !views.Exists(view => view.Name == row.Name))
                    .Select(row => JsonSerializer.Deserialize<ServerView>(row.Report, ApiJson.Options)!)
                    .Where(view => !peers.IsLost(view)),
            ]);
        }
        catch (Exception error) when (Database.IsFailure(error))
        {
            // This list is where an admin looks to see why nothing is stored.
        }

        return [.. views.OrderBy(view => view.Name, StringComparer.Ordinal)];
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Task.WhenAll(SampleAsync(stoppingToken), database.Shared ? ReportAsync(stoppingToken) : Task.CompletedTask);

    private async Task SampleAsync(CancellationToken cancel)
    {
        using var timer = new PeriodicTimer(SampleEvery, time);
        while (await timer.WaitForNextTickAsync(cancel))
        {
            // An exponential moving average of the share of workers that are busy.
            var busy = 1 - ((double)pool.Idle / pool.Threads);
            load += (busy - load) * (SampleEvery / Smoothing);
        }
    }

    private async Task ReportAsync(CancellationToken cancel)
    {
        using var timer = new PeriodicTimer(ChannelRow.SeenEvery, time);
        while (await timer.WaitForNextTickAsync(cancel))
        {
            try
            {
                await database.WriteAsync(db => ReplaceAsync(db, cancel), cancel);
            }
            catch (Exception error) when (Database.IsFailure(error))
            {
                // The next report takes its place, and the channels' commits tell of the outage.
            }
        }
    }

    private async Task ReplaceAsync(FramewatchDb db, CancellationToken cancel)
    {
        var (self, now) = (View, time.GetUtcNow());
        var forgotten = now.AddDays(-1);
        await db.Set<ServerRow>().Where(row => row.Name == self.Name || row.SeenAt < forgotten).ExecuteDeleteAsync(cancel);
        db.Add(new ServerRow { Name = self.Name, SeenAt = now, Report = JsonSerializer.Serialize(self, ApiJson.Options) });
    }
}
