namespace Framewatch.Server.Pipeline;

internal static class PipelineFeature
{
    public static void AddPipeline(this IServiceCollection services)
    {
        services.AddSingleton(provider => new StripePool(provider.GetRequiredService<ServerSettings>().Threads switch
        {
            0 => Math.Min(Environment.ProcessorCount, StripePool.MaxThreads),
            var threads => threads,
        }));
        services.AddSingleton<StreamSlots>().AddSingleton<CreditPool>().AddSingleton<ChannelStreams>();
        services.AddSingleton<RunClaims>().AddSingleton<EvidenceStore>().AddSingleton<PreviewWorkers>();
        services.AddSingleton<ChannelEvents>().AddSingleton<ChannelRegistry>().AddSingleton<ChannelDirectory>();
    }
}
