namespace Framewatch.Server.Storage;

internal static class StorageFeature
{
    public static void AddStorage(this IServiceCollection services)
    {
        services.AddSingleton<Database>().AddSingleton<DatabaseHealth>().AddSingleton<RetryingWriter>();
        services.AddSingleton<CommitQueue>().AddSingleton<CommitStore>().AddSingleton<AlarmStore>();
        services.AddSingleton<MetricSets>().AddSingleton<HistoryReader>().AddSingleton<DocumentStore>();
        services.AddHealthChecks().AddCheck<DatabaseHealth>("database", timeout: TimeSpan.FromSeconds(3));
    }
}
