using Framewatch.Media;

namespace Framewatch.Node;

/// <summary>Whose fault it is that a channel failed.</summary>
public enum Fault
{
    /// <summary>A wrong setting or an unusable input.</summary>
    Call,

    Rig,
}

/// <param name="Channel">The channel's name.</param>
/// <param name="Problem">One line that names the cause.</param>
/// <param name="Fault">Whose fault it is.</param>
public sealed record ChannelFailure(string Channel, string Problem, Fault Fault);

/// <summary>One channel's capture run: a source, its outbox, and the link that empties it.</summary>
internal sealed class NodeChannel
{
    /// <summary>How long a node that is told to stop waits for its last acknowledgement.</summary>
    private static readonly TimeSpan StopGrace = TimeSpan.FromSeconds(5);

    private readonly bool once;
    private readonly ChannelSettings channel;
    private readonly TimeProvider time;
    private readonly ILogger log;
    private readonly Outbox outbox;
    private readonly ServerLink link;
    private readonly TaskCompletionSource<ChannelFailure?> badFile = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public NodeChannel(NodeSettings node, ChannelSettings channel, TimeProvider time, ILogger log)
    {
        (once, this.channel, this.time, this.log) = (node.Once, channel, time, log);
        outbox = new Outbox(node.BufferBytes);
        link = new ServerLink(node, channel, outbox, time, log);
    }

    /// <summary>Completes after the first try: with a failure if the input is a file that cannot be used.</summary>
    public Task<ChannelFailure?> BadFile => badFile.Task;

    /// <summary>Gives null when the run has ended as it should.</summary>
    public async Task<ChannelFailure?> RunAsync(CancellationToken stop)
    {
        using var stopCapture = CancellationTokenSource.CreateLinkedTokenSource(stop);
        using var stopLink = new CancellationTokenSource();
        using var grace = stop.Register(() => stopLink.CancelAfter(link.IsConnected ? StopGrace : TimeSpan.Zero));
        using var capture = new Capture(channel, once, outbox, () => link.IsConnected, time, log);
        var capturing = capture.RunAsync(stopCapture.Token);
        try
        {
            var refusal = await capture.FirstTry.WaitAsync(stop);
            var failure = refusal is null ? null : Failure(refusal);
            var isBadFile = refusal?.Problem == MediaProblem.Unusable && channel.Input.Kind == InputKind.File;
            badFile.SetResult(isBadFile ? failure : null);
            if (once && failure is not null)
            {
                return failure;
            }

            failure = await link.RunAsync(stopLink.Token);
            if (failure is null && !stop.IsCancellationRequested)
            {
                // The run also ends when capturing breaks down, which must not pass for success.
                await capturing;
                log.Finished(channel.Name, outbox.Acknowledged);
            }

            return failure ?? Interrupted(stop);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            return Interrupted(stop);
        }
        finally
        {
            badFile.TrySetResult(null);

            // Nothing can interrupt a read from a pipe, or from a driver that hangs.
            await stopCapture.CancelAsync();
            await capturing.WaitAsync(StopGrace, time, CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private ChannelFailure Failure(MediaException error) =>
        new(channel.Name, $"{channel.Input}: {error.Message}", error.Problem == MediaProblem.FFmpeg ? Fault.Rig : Fault.Call);

    private ChannelFailure? Interrupted(CancellationToken stop) => once && stop.IsCancellationRequested
        ? new ChannelFailure(channel.Name, $"interrupted with {outbox.Acknowledged} frames stored", Fault.Rig)
        : null;
}
