namespace Framewatch.Server.Features;

internal static class MosaicOutputFeature
{
    public static void AddMosaicOutput(this IServiceCollection services) =>
        services.AddSingleton<MosaicOutput>().AddHostedService(provider => provider.GetRequiredService<MosaicOutput>());
}
