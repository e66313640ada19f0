namespace Framewatch.Server.Features;

internal static class ChannelsFeature
{
    public static void AddChannels(this IServiceCollection services) => services
        .AddSingleton<ChannelDeletion>()
        .AddHostedService(provider => provider.GetRequiredService<ChannelDeletion>())
        .AddHostedService<LapsedTokens>();
}
