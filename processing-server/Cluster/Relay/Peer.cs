using Framewatch.Server.Model;
using Framewatch.Server.Pipeline;

namespace Framewatch.Server.Cluster;

/// <summary>Another server of the cluster. This one follows its news, and shows its channels as if they were its own.</summary>
internal sealed partial class Peer(
    IPeer remote, ChannelRegistry registry, ChannelMirror mirror, ChannelEvents feed, TimeProvider time, ILogger log)
{
    /// <summary>It reports every second. Silent for this long, it gets no channels, and its own are shown as unknown.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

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
            return await ask(remote).WaitAsync(Patience, time, cancel);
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
                if (await AskAsync(peer => peer.NewsAsync(reader, feed.HasAudience), cancel) is { } bulletin && TryRead(bulletin))
                {
                    if (bulletin.Report is not null)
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

    private bool TryRead(UpdateBatch bulletin)
    {
        try
        {
            Read(bulletin);
            return true;
        }
        catch (Exception error)
        {
            LogUnreadable(log, hasBeenUnreadable ? LogLevel.Debug : LogLevel.Error, error);
            hasBeenUnreadable = true;
            return false;
        }
    }

    private void Read(UpdateBatch bulletin)
    {
        if (bulletin is { Report: { } report, Metrics: { } names })
        {
            metrics = [.. names.Select(name => Metrics.IndexOf(name) is var at and >= 0 ? Metrics.All[at] : null)];
            Report = PeerCodec.FromJson<ServerReport>(report);
            if (!heard)
            {
                heard = true;
                LogHeard(log, Report.View.Name);
            }
        }

        bulletin.News.ForEach(Read);
    }

    private void Read(News news)
    {
        var shown = registry.Find(news.Channel);
        switch (news)
        {
            case { Frame: { } frame } when shown is RemoteChannel && shown.View.Epoch == news.Epoch:
                feed.Publish(shown, frame.ToMeasured(metrics));
                break;
            case { View: { } view }:
                mirror.Update(PeerCodec.FromJson<ChannelView>(view) with { Epoch = news.Epoch!.Value }, this);
                break;
            case { Alarm: { } json } when !(news.Epoch < shown?.View.Epoch):
                var alarm = PeerCodec.FromJson<AlarmView>(json);
                feed.Relay(alarm);
                (shown as LocalChannel)?.Acknowledge(alarm);
                break;
            case { Incident: { } json } when !(news.Epoch < shown?.View.Epoch):
                var incident = PeerCodec.FromJson<IncidentView>(json);
                feed.Relay(incident);
                (shown as LocalChannel)?.Acknowledge(incident);
                break;
            case { Removed: true }:
                registry.Forget(news.Channel, relayed: true);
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

    [LoggerMessage(Message = "Another server's news cannot be read; is it of a much later release?")]
    private static partial void LogUnreadable(ILogger log, LogLevel level, Exception error);

    [LoggerMessage(LogLevel.Debug, "Another server did not answer: {Cause}")]
    private static partial void LogUnanswered(ILogger log, string cause);
}
