using System.Net;
using System.Security.Cryptography.X509Certificates;
using Framewatch.Server.Model;
using Orleans.Configuration;

namespace Framewatch.Server.Cluster;

/// <summary>Builds an Orleans silo in a host of its own, so that it can be replaced while the server goes on.</summary>
internal static class SiloHost
{
    private static readonly TimeSpan StopTimeout = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan CancelledStartTimeout = TimeSpan.FromSeconds(1);

    /// <param name="server">The server's own services.</param>
    /// <param name="key">See <see cref="ClusterKey"/>.</param>
    /// <param name="evicted">Called if the others declare this silo dead. Orleans would otherwise end the process.</param>
    public static IHost Build(IServiceProvider server, X509Certificate2 key, Action evicted)
    {
        var address = server.GetRequiredService<AdvertisedAddress>();
        var port = address.FreePort();
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.UseOrleans(silo => silo
            .Configure<ClusterOptions>(cluster => cluster.ClusterId = cluster.ServiceId = "framewatch")
            .Configure<SiloOptions>(options => options.SiloName = server.GetRequiredService<ServerIdentity>().Name)
            .Configure<EndpointOptions>(endpoint =>
            {
                endpoint.AdvertisedIPAddress = address.Address;
                endpoint.SiloPort = port;
                endpoint.GatewayPort = 0;
                endpoint.SiloListeningEndpoint = new IPEndPoint(address.Listening, port);
            })
            .Configure<ClusterMembershipOptions>(ShortenTimeouts)
            .Configure<SiloMessagingOptions>(messaging => messaging.ResponseTimeout = TimeSpan.FromSeconds(5))
            .AddGrainService<PeerService>()
            .UseTls(key, tls => ClusterKey.Require(tls, key)));

        // Instances, which the silo's container does not dispose.
        builder.Services.AddSingleton(server.GetRequiredService<ILoggerFactory>())
            .AddSingleton<IMembershipTable>(server.GetRequiredService<MembershipTable>())
            .AddSingleton(server.GetRequiredService<PlacementClient>())
            .AddSingleton(server.GetRequiredService<PeerRequests>())
            .AddSingleton<PeerClient>()
            .AddSingleton<IFatalErrorHandler>(new EvictionHandler(evicted))
            .AddSingleton<IHostLifetime, NoSignalLifetime>();
        SiloListeners.AddTo(builder.Services);
        return builder.Build();
    }

    /// <summary>Stops and disposes a silo, and frees its port however far its start had got.</summary>
    /// <param name="host">From <see cref="Build"/>.</param>
    /// <param name="starting">Its start, which has ended or has been cancelled.</param>
    /// <param name="time">For the timeouts.</param>
    public static async Task StopAsync(IHost host, Task starting, TimeProvider time)
    {
        var listeners = host.Services.GetRequiredService<SiloListeners>();
        await StopAndDisposeAsync(host, starting, time).WaitAsync(2 * StopTimeout, time)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await listeners.CloseAsync();
    }

    private static async Task StopAndDisposeAsync(IHost host, Task starting, TimeProvider time)
    {
        await starting.WaitAsync(CancelledStartTimeout, time).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        using var timeout = new CancellationTokenSource(StopTimeout, time);
        await host.StopAsync(timeout.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!starting.IsCompletedSuccessfully)
        {
            // Orleans refuses to stop a silo that is not yet running, so the parts that have started are stopped here.
            await host.Services.GetRequiredService<ISiloLifecycleSubject>().OnStop(timeout.Token).WaitAsync(timeout.Token)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        await ((IAsyncDisposable)host).DisposeAsync();
    }

    /// <summary>
    /// By default a frozen server is noticed after a minute. A server that is evicted wrongly only has to join again.
    /// </summary>
    private static void ShortenTimeouts(ClusterMembershipOptions membership)
    {
        membership.ProbeTimeout = TimeSpan.FromSeconds(1);
        membership.MinProbeTimeout = TimeSpan.FromSeconds(1);
        membership.MaxProbeTimeout = TimeSpan.FromSeconds(2);
        membership.TableRefreshTimeout = TimeSpan.FromSeconds(3);

        // A server that starts waits for the last one that was killed until three of these have passed.
        membership.IAmAliveTablePublishTimeout = TimeSpan.FromSeconds(2);
        membership.MaxJoinAttemptTime = TimeSpan.FromSeconds(30);
    }

    private sealed class EvictionHandler(Action evicted) : IFatalErrorHandler
    {
        public bool IsUnexpected(Exception exception) => exception is not OperationCanceledException;

        public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null) => evicted();
    }

    /// <summary>SIGTERM is the server's to handle: its silo must outlast its channels.</summary>
    private sealed class NoSignalLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
