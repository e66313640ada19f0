namespace Framewatch.Server;

/// <summary>Once a minute: applies retention, ends the alarms of channels that nobody sends, and frees idle memory.</summary>
internal sealed partial class Housekeeping(
    RetentionSweep retention,
    Database database,
    AlarmStore alarms,
    ChannelDirectory directory,
    ParkedAnalyzers parked,
    LiveFeed feed,
    TimeProvider time,
    ILogger<Housekeeping> log) : BackgroundService
{
    /// <summary>A node that is away for less than this carries its alarms on when it returns.</summary>
    public static readonly TimeSpan AbandonedAfter = TimeSpan.FromMinutes(10);

    private static readonly TimeSpan FirstAfter = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan Every = TimeSpan.FromMinutes(1);

    private readonly DateTimeOffset started = time.GetUtcNow();

    public async Task RunOnceAsync(CancellationToken cancel)
    {
        await parked.SweepAsync();
        foreach (var channel in directory.Local)
        {
            channel.Previews.Sweep();
        }

        await retention.RunAsync(cancel);

        // After a long stop of the server itself, nodes get the same time to come back.
        if (time.GetUtcNow() - started > AbandonedAfter)
        {
            await CloseAbandonedAlarmsAsync(cancel);
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        for (var pause = FirstAfter; ; pause = Every)
        {
            await Task.Delay(pause, time, stoppingToken);
            try
            {
                await RunOnceAsync(stoppingToken);
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                LogFailed(Database.Describe(error));
            }
        }
    }

    private async Task CloseAbandonedAlarmsAsync(CancellationToken cancel)
    {
        await using var read = database.Read();
        var silentSince = time.GetUtcNow() - AbandonedAfter;
        var abandoned = await read.Set<ChannelRow>()
            .Where(
                channel => channel.SeenAt < silentSince
                    && read.Set<AlarmRow>().Any(alarm => alarm.ChannelId == channel.Id && alarm.EndedAt == null))
            .ToListAsync(cancel);
        foreach (var channel in abandoned.Where(channel => !directory.IsSent(channel)))
        {
            alarms.Announce(await database.WriteAsync(
                db =>
                {
                    // The epoch makes this fail if a stream has claimed the channel meanwhile.
                    db.Attach(channel).Entity.Epoch++;
                    return alarms.CloseAsync(db, alarm => alarm.ChannelId == channel.Id, cancel);
                },
                cancel));
            feed.Publish(await directory.GetAsync(channel.Name, cancel));
        }
    }

    [LoggerMessage(LogLevel.Warning, "Retention failed, and will be tried again in a minute: {Cause}")]
    private partial void LogFailed(string cause);
}

internal static class RetentionFeature
{
    public static void AddRetention(this IServiceCollection services) => services
        .AddSingleton<RetentionSweep>()
        .AddSingleton<Housekeeping>()
        .AddHostedService(provider => provider.GetRequiredService<Housekeeping>());
}
