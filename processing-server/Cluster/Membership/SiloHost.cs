using System.Net;
using System.Security.Cryptography.X509Certificates;
using Framewatch.Server.Model;
using Orleans.Configuration;

namespace Framewatch.Server.Cluster;

/// <summary>Builds an Orleans silo in a host of its own, so that it can be replaced while the server goes on.</summary>
internal static class SiloHost
{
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
                (endpoint.AdvertisedIPAddress, endpoint.SiloPort, endpoint.GatewayPort) = (address.Address, port, 0);
                endpoint.SiloListeningEndpoint = new IPEndPoint(address.Listening, port);
            })
            .Configure<ClusterMembershipOptions>(Quicken)
            .Configure<SiloMessagingOptions>(messaging => messaging.ResponseTimeout = TimeSpan.FromSeconds(5))
            .AddGrainService<PeerService>()
            .UseTls(key, tls => ClusterKey.Require(tls, key)));

        // Instances, which the silo's container does not dispose.
        builder.Services.AddSingleton(server.GetRequiredService<ILoggerFactory>())
            .AddSingleton<IMembershipTable>(server.GetRequiredService<MembershipTable>())
            .AddSingleton(server.GetRequiredService<Dispatch>())
            .AddSingleton(server.GetRequiredService<PeerRequests>())
            .AddSingleton<PeerClient>()
            .AddSingleton<IFatalErrorHandler>(new Fate(evicted))
            .AddSingleton<IHostLifetime, Unsignalled>();
        return builder.Build();
    }

    /// <summary>By default a frozen server is noticed after a minute. A wrong verdict costs only a new silo.</summary>
    private static void Quicken(ClusterMembershipOptions membership)
    {
        (membership.ProbeTimeout, membership.MinProbeTimeout) = (TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(1));
        membership.MaxProbeTimeout = TimeSpan.FromSeconds(2);
        membership.TableRefreshTimeout = TimeSpan.FromSeconds(3);

        // A server that starts waits for the last one that was killed until three of these have passed.
        membership.IAmAliveTablePublishTimeout = TimeSpan.FromSeconds(2);
        membership.MaxJoinAttemptTime = TimeSpan.FromSeconds(30);
    }

    private sealed class Fate(Action evicted) : IFatalErrorHandler
    {
        public bool IsUnexpected(Exception exception) => exception is not OperationCanceledException;

        public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null) => evicted();
    }

    /// <summary>SIGTERM is the server's to handle: its silo must outlast its channels.</summary>
    private sealed class Unsignalled : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
