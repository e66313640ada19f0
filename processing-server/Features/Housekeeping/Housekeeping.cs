using Framewatch.Server.Pipeline;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Features;

/// <summary>
/// Once a minute: groups an earlier release's alarms, applies retention, ends the alarms of channels that nobody sends, and
/// frees idle memory.
/// </summary>
internal sealed partial class Housekeeping(
    RetentionSweep retention,
    Database database,
    AlarmStore alarms,
    ChannelDirectory directory,
    ChannelRegistry registry,
    IncidentBackfill backfill,
    ChannelEvents events,
    TimeProvider time,
    ILogger<Housekeeping> log) : BackgroundService
{
    /// <summary>A node that is away for less than this carries its alarms on when it returns.</summary>
    public static readonly TimeSpan AbandonedAfter = TimeSpan.FromMinutes(10);

    private static readonly TimeSpan BackfillAtStart = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan FirstAfter = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan Every = TimeSpan.FromMinutes(1);

    private readonly DateTimeOffset started = time.GetUtcNow();

    /// <summary>The first start after an upgrade waits a little for its incidents. A long history gets the rest later.</summary>
    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        using var timeout = new CancellationTokenSource(BackfillAtStart, time);
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, timeout.Token);
        await backfill.RunAsync(limit.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await base.StartAsync(cancellationToken);
    }

    public async Task RunOnceAsync(CancellationToken cancel)
    {
        foreach (var channel in registry.Local)
        {
            channel.Previews.Sweep();
        }

        // Retention first: on a full disk the rest fails until it has run.
        await retention.RunAsync(cancel);
        await backfill.RunAsync(cancel);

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
                    && (read.Set<AlarmRow>().Any(alarm => alarm.ChannelId == channel.Id && alarm.EndedAt == null)
                        || read.Set<NoteRow>().Any(note => note.ChannelId == channel.Id && note.EndedAt == null)))
            .ToListAsync(cancel);
        foreach (var channel in abandoned.Where(channel => !directory.IsSent(channel)))
        {
            var closed = await database.WriteAsync(
                db =>
                {
                    // The epoch makes this fail if a stream has claimed the channel meanwhile.
                    db.Attach(channel).Entity.Epoch++;
                    return alarms.CloseAsync(db, channel.Id, resumedRun: null, cancel);
                },
                cancel);
            closed.Announce(events, alarms);
            events.Publish(await directory.GetAsync(channel.Name, cancel));
        }
    }

    [LoggerMessage(LogLevel.Warning, "Housekeeping failed, and will be tried again in a minute: {Cause}")]
    private partial void LogFailed(string cause);
}
