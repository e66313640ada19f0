using Framewatch.Server.Pipeline;

namespace Framewatch.Server.Cluster;

internal static class ClusterFeature
{
    public static void AddTls(this IServiceCollection services) => services
        .AddSingleton<ServerCertificate>()
        .AddHostedService(provider => provider.GetRequiredService<ServerCertificate>());

    /// <summary>A server on SQLite is a cluster of one: it admits channels in the same way, and starts no silo.</summary>
    public static void AddCluster(this IServiceCollection services, ServerSettings settings)
    {
        services.AddSingleton<ServerStatus>().AddHostedService(provider => provider.GetRequiredService<ServerStatus>());
        services.AddSingleton<Capacity>().AddHostedService(provider => provider.GetRequiredService<Capacity>());
        services.AddSingleton<AdvertisedAddress>().AddSingleton<MemberState>().AddSingleton<LoadReporter>().AddSingleton<Peers>();
        services.AddSingleton<Planner>().AddSingleton<PlacementClient>();
        services.AddSingleton<IPlacement, Admission>().AddSingleton<ChannelMirror>();
        if (settings.Database.Length > 0)
        {
            services.AddSingleton<UpdateQueues>().AddSingleton<PeerRequests>().AddSingleton<MembershipTable>();
            services.AddHostedService<SiloSupervisor>().AddHostedService<Balancer>().AddHostedService<StuckWriters>();
        }
    }
}
