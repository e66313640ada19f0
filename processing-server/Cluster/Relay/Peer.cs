using Framewatch.Server.Model;
using Framewatch.Server.Pipeline;

namespace Framewatch.Server.Cluster;

/// <summary>
/// Another server of the cluster. This one polls it for updates, and shows its channels as if they were its own.
/// </summary>
internal sealed partial class Peer(
    IPeer remote, ChannelRegistry registry, ChannelMirror mirror, ChannelEvents events, TimeProvider time, ILogger log)
{
    /// <summary>It reports every second. Silent for this long, it gets no channels, and its own are shown as unknown.</summary>
    public static readonly TimeSpan CallTimeout = TimeSpan.FromSeconds(3);

    private static readonly TimeSpan RetryAfter = TimeSpan.FromMilliseconds(250);

    private Metric?[] metrics = [];
    private volatile bool heard;
    private bool hasBeenUnreadable;

    public bool IsHeard => heard;

    /// <summary>There is one once it has been heard.</summary>
    public ServerReport Report { get; private set; } = null!;

    /// <summary>Null if it does not answer in time.</summary>
    public async Task<T?> AskAsync<T>(Func<IPeer, Task<T>> ask, CancellationToken cancel)
    {
        try
        {
            return await ask(remote).WaitAsync(CallTimeout, time, cancel);
        }
        catch (Exception error) when (!cancel.IsCancellationRequested)
        {
            LogUnanswered(log, error.Message);
            return default;
        }
    }

    /// <summary>Ends when it is cancelled.</summary>
    /// <param name="reported">Told after each of its reports.</param>
    /// <param name="lost">Told when the server stops answering or leaves.</param>
    /// <param name="cancel">The server has left the cluster, or this one has.</param>
    public async Task FollowAsync(Action reported, Action<ServerView> lost, CancellationToken cancel)
    {
        try
        {
            for (var reader = Guid.NewGuid(); ;)
            {
                var batch = await AskAsync(peer => peer.UpdatesAsync(reader, events.HasSubscribers), cancel);
                if (batch is not null && TryRead(batch))
                {
                    if (batch.Report is not null)
                    {
                        reported();
                    }

                    continue;
                }

                // What the lost answer held is lost too, so reading starts again with a view of everything.
                reader = Guid.NewGuid();
                Lose(lost);
                await Task.Delay(RetryAfter, time, cancel);
            }
        }
        finally
        {
            Lose(lost);
        }
    }

    private bool TryRead(UpdateBatch batch)
    {
        try
        {
            Read(batch);
            return true;
        }
        catch (Exception error)
        {
            LogUnreadable(log, hasBeenUnreadable ? LogLevel.Debug : LogLevel.Error, error);
            hasBeenUnreadable = true;
            return false;
        }
    }

    private void Read(UpdateBatch batch)
    {
        if (batch is { Report: { } report, Metrics: { } names })
        {
            metrics = [.. names.Select(name => Metrics.IndexOf(name) is var at and >= 0 ? Metrics.All[at] : null)];
            Report = PeerCodec.FromJson<ServerReport>(report);
            if (!heard)
            {
                heard = true;
                LogHeard(log, Report.View.Name);
            }
        }

        batch.Updates.ForEach(Read);
    }

    private void Read(PeerUpdate update)
    {
        var shown = registry.Find(update.Channel);
        switch (update)
        {
            case { Frame: { } frame } when shown is RemoteChannel && shown.View.Epoch == update.Epoch:
                events.Publish(shown, frame.ToMeasured(metrics));
                break;
            case { View: { } view }:
                mirror.Update(PeerCodec.FromJson<ChannelView>(view) with { Epoch = update.Epoch!.Value }, this);
                break;
            case { Alarm: { } json } when !(update.Epoch < shown?.View.Epoch):
                var alarm = PeerCodec.FromJson<AlarmView>(json);
                events.Relay(alarm);
                (shown as LocalChannel)?.Acknowledge(alarm);
                break;
            case { Incident: { } json } when !(update.Epoch < shown?.View.Epoch):
                var incident = PeerCodec.FromJson<IncidentView>(json);
                events.Relay(incident);
                (shown as LocalChannel)?.Acknowledge(incident);
                break;
            case { Removed: true }:
                registry.Forget(update.Channel, relayed: true);
                break;
        }
    }

    private void Lose(Action<ServerView> lost)
    {
        if (heard)
        {
            heard = false;
            mirror.Abandon(this, $"The server {Report.View.Name} does not answer.");
            lost(Report.View);
        }
    }

    [LoggerMessage(LogLevel.Information, "The server '{Name}' is in the cluster")]
    private static partial void LogHeard(ILogger log, string name);

    [LoggerMessage(Message = "Another server's updates cannot be read; is it of a much later release?")]
    private static partial void LogUnreadable(ILogger log, LogLevel level, Exception error);

    [LoggerMessage(LogLevel.Debug, "Another server did not answer: {Cause}")]
    private static partial void LogUnanswered(ILogger log, string cause);
}
