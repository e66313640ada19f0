using System.Net.Sockets;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Cluster;

/// <summary>
/// Keeps this server in the cluster. Until it has joined, and after it has been evicted, it works alone: what nodes send
/// to it is analysed and stored all the same.
/// </summary>
internal sealed partial class SiloSupervisor(
    IServiceProvider services, Database database, DatabaseHealth health, PlacementClient placement, Peers peers,
    MemberState member, IHostApplicationLifetime lifetime, TimeProvider time, ILogger<SiloSupervisor> log) : BackgroundService
{
    private const string Joining = "It works alone until it has joined the cluster.";

    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(1);

    /// <summary>Long enough for the others to hear that the last channels have gone.</summary>
    private static readonly TimeSpan LastUpdateDelay = TimeSpan.FromMilliseconds(300);

    /// <summary>Sockets and timeouts fail between servers too, so those alone do not show that the database is away.</summary>
    public static string Explain(Exception error, bool databaseIsAway)
    {
        if (error.GetBaseException() is SocketException { SocketErrorCode: SocketError.AddressAlreadyInUse })
        {
            return "It cannot join the cluster while its cluster_port is in use.";
        }

        return Database.IsReportedFailure(error) || (databaseIsAway && Database.IsFailure(error))
            ? "It cannot join the cluster while the database is away."
            : "It cannot join the cluster: the servers must reach each other's advertise and cluster_port.";
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        member.Problem = Joining;

        // The server's name holds its port, which is known once it listens.
        using var listening = CancellationTokenSource.CreateLinkedTokenSource(lifetime.ApplicationStarted, stoppingToken);
        await Task.Delay(Timeout.InfiniteTimeSpan, time, listening.Token).ConfigureAwait(
            ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ForceYielding);
        for (; !stoppingToken.IsCancellationRequested; await Task.Delay(RetryAfter, time, stoppingToken))
        {
            try
            {
                await Task.Run(() => RunSiloAsync(stoppingToken), stoppingToken);
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                var problem = Explain(error, health.IsAway);
                if (problem != member.Problem)
                {
                    member.Problem = problem;
                    LogAlone(problem, Database.Describe(error));
                }
            }
        }
    }

    /// <summary>Returns when the silo has been evicted, or the server stops.</summary>
    private async Task RunSiloAsync(CancellationToken stopping)
    {
        using var life = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        using var key = await ClusterKey.LoadAsync(database, time, stopping);
        var evicted = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var host = SiloHost.Build(services, key, () => evicted.TrySetResult());
        var starting = host.StartAsync(life.Token);
        var following = Task.CompletedTask;
        try
        {
            // The first await waits for either task, and the second throws if the start has failed.
            await await Task.WhenAny(starting, evicted.Task).WaitAsync(stopping);
            if (!evicted.Task.IsCompleted)
            {
                placement.Grain = host.Services.GetRequiredService<IGrainFactory>().GetGrain<IDispatcher>(0);
                member.Problem = null;
                following = peers.FollowAsync(host.Services, life.Token);
                await Task.WhenAny(evicted.Task, following);
            }

            if (!stopping.IsCancellationRequested)
            {
                member.Problem = Joining;
                LogEvicted();
            }
        }
        finally
        {
            var hadPeers = placement.Grain is not null && peers.HasHadPeers;
            placement.Grain = null;
            await life.CancelAsync();
            await following.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (hadPeers && stopping.IsCancellationRequested)
            {
                await Task.Delay(LastUpdateDelay, time, CancellationToken.None);
            }

            await SiloHost.StopAsync(host, starting, time);
        }
    }

    [LoggerMessage(LogLevel.Warning, "This server works alone. {Problem} {Cause}")]
    private partial void LogAlone(string problem, string cause);

    [LoggerMessage(LogLevel.Warning, "The other servers took this one for dead, so it joins the cluster again")]
    private partial void LogEvicted();
}
