using Framewatch.Media;

namespace Framewatch.Node;

/// <summary>Whose fault it is that a channel failed.</summary>
public enum Fault
{
    /// <summary>The user's, in how the node was called: a wrong setting or an unusable input.</summary>
    Call,

    Rig,
}

/// <param name="Channel">The channel's name.</param>
/// <param name="Problem">One line that names the cause.</param>
/// <param name="Fault">Whose fault it is.</param>
public sealed record ChannelFailure(string Channel, string Problem, Fault Fault);

/// <summary>One channel: its source, its run and any that are left in the spool, and the link that delivers them.</summary>
internal sealed class NodeChannel
{
    /// <summary>How long a node that is told to stop waits for its last acknowledgement.</summary>
    private static readonly TimeSpan StopGrace = TimeSpan.FromSeconds(5);

    private readonly NodeSettings node;
    private readonly ChannelSettings channel;
    private readonly RoundRobinScheduler? scheduler;
    private readonly SuspensionDetector suspensions;
    private readonly TimeProvider time;
    private readonly ILogger log;
    private readonly CaptureRun run;
    private readonly List<CaptureRun> earlier;
    private readonly ServerLink link;

    public NodeChannel(
        NodeSettings node, ChannelSettings channel, RoundRobinScheduler? scheduler, Spool? spool, KnownServers servers,
        SuspensionDetector suspensions,
        TimeProvider time, ILogger log)
    {
        this.suspensions = suspensions;
        this.node = node;
        this.channel = channel;
        this.scheduler = scheduler;
        this.time = time;
        this.log = log;
        link = new ServerLink(node, channel.Name, servers, time, log);
        earlier = [.. (spool?.LeftRunsOf(channel.Name) ?? []).Select(left => new CaptureRun(node, left))];
        run = new CaptureRun(node, channel, spool, time);
        earlier.Append(run).ToList().ForEach(one => one.Open(() => link.State));
    }

    /// <summary>Gives null when the run has ended as it should.</summary>
    public async Task<ChannelFailure?> RunAsync(CancellationToken stop)
    {
        using var stopCapture = CancellationTokenSource.CreateLinkedTokenSource(stop);
        using var stopLink = new CancellationTokenSource(Timeout.InfiniteTimeSpan, time);
        using var grace = stop.Register(() => stopLink.CancelAfter(link.State == LinkState.Connected ? StopGrace : default));
        using var capture = new Capture(node, channel, scheduler, run.Outbox, () => link.State, suspensions, time, log);
        var capturing = capture.RunAsync(stopCapture.Token);
        try
        {
            if (await capture.StartupError.WaitAsync(stop) is { } error)
            {
                return Failure(error);
            }

            await DeliverEarlierAsync(stopLink.Token);
            var failure = await link.RunAsync(run, stopLink.Token);
            run.Close(isStored: failure is null);
            if (failure is null && !stop.IsCancellationRequested)
            {
                // The run also ends when capturing breaks down, which must not pass for success.
                await capturing;
                log.Finished(channel.Name, run.Outbox.Acknowledged);
            }

            return failure ?? Interrupted(stop);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            return Interrupted(stop);
        }
        finally
        {
            // Nothing can interrupt a read from a pipe, or from a driver that hangs.
            await stopCapture.CancelAsync();
            await capturing.WaitAsync(StopGrace, time, CancellationToken.None)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            earlier.Append(run).ToList().ForEach(one => one.Close(isStored: false));
        }
    }

    private async Task DeliverEarlierAsync(CancellationToken cancellation)
    {
        foreach (var left in earlier)
        {
            log.Recovering(channel.Name, left.Outbox.Heartbeat().SpoolBytes / 1e6);
            var failure = await link.RunAsync(left, cancellation);
            left.Close(isStored: failure is null);
            if (failure is not null)
            {
                log.SpoolRefused(channel.Name, failure.Problem);
            }
        }
    }

    private ChannelFailure Failure(MediaException error) =>
        new(channel.Name, $"{channel.Input}: {error.Message}", error.Problem == MediaProblem.FFmpeg ? Fault.Rig : Fault.Call);

    private ChannelFailure? Interrupted(CancellationToken stop) => node.Once && stop.IsCancellationRequested
        ? new ChannelFailure(channel.Name, $"interrupted with {run.Outbox.Acknowledged} frames stored", Fault.Rig)
        : null;
}
