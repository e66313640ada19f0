using Framewatch.Server.Pipeline;

namespace Framewatch.Server.Features;

internal static class ProfilesFeature
{
    public static void AddProfiles(this IServiceCollection services) =>
        services.AddSingleton<ChannelProfiles>().AddHostedService(provider => provider.GetRequiredService<ChannelProfiles>())
            .AddSingleton<IProfileSource>(provider => provider.GetRequiredService<ChannelProfiles>());
}
