using Framewatch.Server.Storage;

namespace Framewatch.Server.Features;

internal static class HousekeepingFeature
{
    public static void AddHousekeeping(this IServiceCollection services)
    {
        services.AddSingleton<RetentionSweep>().AddSingleton<IncidentBackfill>();
        services.AddSingleton<Housekeeping>().AddHostedService(provider => provider.GetRequiredService<Housekeeping>());
        services.AddSingleton<DiskWatch>().AddHostedService(provider => provider.GetRequiredService<DiskWatch>());
        services.AddHealthChecks().AddCheck<DiskWatch>("disk");
    }
}
