using Framewatch.Server.Pipeline;

namespace Framewatch.Server.Features;

internal static class TestRunsFeature
{
    public static void AddTestRuns(this IServiceCollection services) => services
        .AddSingleton(ResultTimeout.Default)
        .AddSingleton<TestRunStore>()
        .AddSingleton<TestRunStarter>()
        .AddSingleton<RecordingReader>()
        .AddSingleton<RunSampler>()
        .AddSingleton<IPictureObserver>(provider => provider.GetRequiredService<RunSampler>())
        .AddHostedService(provider => provider.GetRequiredService<RunSampler>())
        .AddSingleton<MarkWatcher>()
        .AddHostedService<TestRunner>();
}
