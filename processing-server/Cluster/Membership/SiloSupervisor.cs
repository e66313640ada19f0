using Framewatch.Server.Storage;

namespace Framewatch.Server.Cluster;

/// <summary>
/// Keeps this server in the cluster. Until it has joined, and after it has been evicted, it works alone: what nodes send
/// to it is analysed and stored all the same.
/// </summary>
internal sealed partial class SiloSupervisor(
    IServiceProvider services, Database database, Dispatch dispatch, Peers peers, MemberState standing,
    IHostApplicationLifetime lifetime, TimeProvider time, ILogger<SiloSupervisor> log) : BackgroundService
{
    private const string Joining = "It works alone until it has joined the cluster.";

    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Farewell = TimeSpan.FromSeconds(3);

    /// <summary>Long enough for the others to hear that the last channels have gone.</summary>
    private static readonly TimeSpan LastNews = TimeSpan.FromMilliseconds(300);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        standing.Problem = Joining;

        // The server's name holds its port, which is known once it listens.
        using var listening = CancellationTokenSource.CreateLinkedTokenSource(lifetime.ApplicationStarted, stoppingToken);
        await Task.Delay(Timeout.InfiniteTimeSpan, time, listening.Token).ConfigureAwait(
            ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ForceYielding);
        for (; !stoppingToken.IsCancellationRequested; await Task.Delay(RetryAfter, time, stoppingToken))
        {
            try
            {
                await Task.Run(() => LiveAsync(stoppingToken), stoppingToken);
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                var problem = Database.IsFailure(error)
                    ? "It cannot join the cluster while the database is away."
                    : "It cannot join the cluster: the servers must reach each other's advertise and cluster_port.";
                if (problem != standing.Problem)
                {
                    LogAlone(standing.Problem = problem, Database.Describe(error));
                }
            }
        }
    }

    /// <summary>Returns when the silo has been evicted, or the server stops.</summary>
    private async Task LiveAsync(CancellationToken stopping)
    {
        using var life = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        using var key = await ClusterKey.LoadAsync(database, time, stopping);
        var evicted = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var host = SiloHost.Build(services, key, () => evicted.TrySetResult());
        var following = Task.CompletedTask;
        try
        {
            await await Task.WhenAny(host.StartAsync(life.Token), evicted.Task).WaitAsync(stopping);
            if (!evicted.Task.IsCompleted)
            {
                (dispatch.Grain, standing.Problem) =
                    (host.Services.GetRequiredService<IGrainFactory>().GetGrain<IDispatcher>(0), null);
                following = peers.FollowAsync(host.Services, life.Token);
                await Task.WhenAny(evicted.Task, following);
            }

            if (!stopping.IsCancellationRequested)
            {
                standing.Problem = Joining;
                LogEvicted();
            }
        }
        finally
        {
            var hadCompany = dispatch.Grain is not null && peers.HasHadCompany;
            dispatch.Grain = null;
            await life.CancelAsync();
            await following.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await Task.Delay(hadCompany && stopping.IsCancellationRequested ? LastNews : default, time, CancellationToken.None);
            await LeaveAsync(host).WaitAsync(2 * Farewell, time, CancellationToken.None)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private static async Task LeaveAsync(IHost host)
    {
        using var patience = new CancellationTokenSource(Farewell);
        await host.StopAsync(patience.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await ((IAsyncDisposable)host).DisposeAsync();
    }

    [LoggerMessage(LogLevel.Warning, "This server works alone. {Problem} {Cause}")]
    private partial void LogAlone(string problem, string cause);

    [LoggerMessage(LogLevel.Warning, "The other servers took this one for dead, so it joins the cluster again")]
    private partial void LogEvicted();
}
