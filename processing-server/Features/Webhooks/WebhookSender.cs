using System.Threading.Channels;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Features;

/// <summary>
/// Queues a message with each change of an alarm, and delivers them. Each webhook has its own task, so a dead one delays no
/// other.
/// </summary>
internal sealed partial class WebhookSender(
    DeliveryQueue queue, WebhookClient client, TimeProvider time, ILogger<WebhookSender> log)
    : BackgroundService, IAlarmHook
{
    private static readonly TimeSpan Poll = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan PruneEvery = TimeSpan.FromMinutes(10);

    private readonly Channel<bool> wake = Channel.CreateBounded<bool>(1);

    public void Record(FramewatchDb db, AlarmView alarm, AlarmStep step)
    {
        foreach (var webhook in db.Set<WebhookRow>().AsNoTracking().ToList().Where(webhook => webhook.Wants(alarm)))
        {
            // To a receiver of red alarms only, turning red is the beginning.
            var type = step == AlarmStep.Cleared ? "alarm.cleared"
                : step == AlarmStep.Escalated && webhook.Severity != Health.Red ? "alarm.escalated"
                : "alarm.raised";
            db.Add(DeliveryRow.For(webhook.Name, type, alarm, time.GetUtcNow()));
        }
    }

    public void Committed() => wake.Writer.TryWrite(true);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var senders = new Dictionary<string, Task>();
        var pruneAt = time.GetUtcNow();
        using var timer = time.CreateTimer(_ => Committed(), null, TimeSpan.Zero, Poll);
        while (!stoppingToken.IsCancellationRequested)
        {
            await GuardAsync(StartSendersAsync, stoppingToken);
        }

        await Task.WhenAll(senders.Values);

        async Task StartSendersAsync()
        {
            await wake.Reader.ReadAsync(stoppingToken);
            senders = senders.Where(sender => !sender.Value.IsCompleted).ToDictionary();
            foreach (var webhook in (await queue.DueAsync(stoppingToken)).Where(webhook => !senders.ContainsKey(webhook)))
            {
                senders[webhook] = GuardAsync(() => DeliverAsync(webhook, stoppingToken), stoppingToken);
            }

            if (time.GetUtcNow() >= pruneAt)
            {
                pruneAt = time.GetUtcNow() + PruneEvery;
                if (await queue.PruneAsync(stoppingToken) is > 0 and var dropped)
                {
                    LogDropped(dropped, DeliveryQueue.MostKept);
                }
            }
        }
    }

    /// <summary>
    /// Stops at the first failure, so a receiver that is down gets about one attempt a second however much waits.
    /// </summary>
    private async Task DeliverAsync(string name, CancellationToken stop)
    {
        while (await queue.ClaimAsync(name, stop) is var (webhook, delivery))
        {
            string? error;
            try
            {
                error = await client.SendAsync(webhook, delivery, stop);
            }
            catch (OperationCanceledException)
            {
                error = "the server stopped during the attempt";
            }

            // Even while stopping, or a message that did arrive would be sent again.
            using var timeout = new CancellationTokenSource(WebhookClient.Timeout, time);
            var state = await queue.FinishAsync(delivery, error, timeout.Token);
            if (error is not null)
            {
                var level = delivery.Attempts == 1 || state == DeliveryState.Failed ? LogLevel.Warning : LogLevel.Debug;
                LogFailed(level, name, error, state == DeliveryState.Failed ? "given up" : "it will be tried again");
                return;
            }
        }
    }

    /// <summary>
    /// Whatever goes wrong, the messages are still in the database at the next poll, and the server must go on.
    /// </summary>
    private async Task GuardAsync(Func<Task> work, CancellationToken stop)
    {
        try
        {
            await work();
        }
        catch (Exception error)
        {
            if (!stop.IsCancellationRequested && !Database.IsFailure(error))
            {
                LogBroken(error);
            }
        }
    }

    [LoggerMessage("Webhook {Webhook}: {Cause}; {Outcome}")]
    private partial void LogFailed(LogLevel level, string webhook, string cause, string outcome);

    [LoggerMessage(LogLevel.Warning, "{Count} unsent webhook messages were dropped, as only {Limit} are kept for each webhook")]
    private partial void LogDropped(int count, int limit);

    [LoggerMessage(LogLevel.Error, "Sending webhooks failed")]
    private partial void LogBroken(Exception error);
}
