using System.Text.Json;
using Framewatch.Frames;

namespace Framewatch.Server;

/// <summary>A server as the API shows it. <c>Storing</c> is false while results wait for the database.</summary>
internal sealed record ServerView(
    string Name, string Version, DateTimeOffset StartedAt, string Database, bool Storing, string Simd, int Workers, double Load,
    long MemoryBytes, int Channels, int Viewers);

/// <summary>Measures this server's load, and on a shared database tells the other servers of it.</summary>
internal sealed class ServerPulse(
    ServerIdentity identity, Database database, PatientWriter writer, StripePool pool, ChannelDirectory directory, LiveHub hub,
    TimeProvider time)
    : BackgroundService
{
    // No frame period is a multiple of this, so the samples do not keep hitting one phase of the work.
    private static readonly TimeSpan SampleEvery = TimeSpan.FromMilliseconds(23);
    private static readonly TimeSpan Smoothing = TimeSpan.FromSeconds(5);

    private double load;

    public ServerView View => new(
        identity.Name,
        ServerIdentity.Version,
        identity.StartedAt,
        database.Kind,
        !writer.Failing,
        SimdSupport.Best == SimdLevel.Scalar ? "scalar" : $"{(int)SimdSupport.Best}",
        pool.Threads,
        Math.Round(load, 2),
        Environment.WorkingSet,
        directory.Local.Count(channel => channel.View.Connected),
        hub.Viewers);

    /// <summary>This server, and the others that have reported lately, by name.</summary>
    public async Task<IReadOnlyList<ServerView>> ListAsync(CancellationToken cancel)
    {
        await using var db = database.Read();
        var (self, lately) = (View, time.GetUtcNow() - (3 * ChannelDirectory.Pulse));
        var others = database.Shared
            ? await db.Set<ServerRow>().Where(row => row.Name != self.Name && row.SeenAt > lately).ToListAsync(cancel)
            : [];
        return
        [
            .. others.Select(row => JsonSerializer.Deserialize<ServerView>(row.Report, ApiJson.Options)!).Append(self)
                .OrderBy(view => view.Name, StringComparer.Ordinal),
        ];
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Task.WhenAll(SampleAsync(stoppingToken), database.Shared ? ReportAsync(stoppingToken) : Task.CompletedTask);

    private async Task SampleAsync(CancellationToken cancel)
    {
        using var timer = new PeriodicTimer(SampleEvery, time);
        while (await timer.WaitForNextTickAsync(cancel))
        {
            load += (1 - ((double)pool.Idle / pool.Threads) - load) * (SampleEvery / Smoothing);
        }
    }

    private async Task ReportAsync(CancellationToken cancel)
    {
        using var timer = new PeriodicTimer(ChannelDirectory.Pulse, time);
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
