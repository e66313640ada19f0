using Framewatch.Frames;
using Framewatch.Media;

namespace Framewatch.Node;

/// <summary>
/// Runs one channel's source on a thread of its own, so that it can block no other. Numbers and times run on through
/// every loop and reopening.
/// </summary>
internal sealed class Capture(
    NodeSettings node, ChannelSettings channel, Outbox outbox, Func<bool> isConnected, TimeProvider time, ILogger log)
    : IDisposable
{
    private readonly bool once = node.Once;
    private readonly FramePacker packer = new(channel.Name, outbox, isConnected, log);
    private readonly SourceWatch watch = new(channel.Name, outbox, time, log);
    private readonly BackOff backOff = new(limit: TimeSpan.FromSeconds(5));
    private readonly Pacer pacer = new(time);
    private readonly TaskCompletionSource<MediaException?> refusal = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private PictureFormat? format;
    private long frames;
    private TimeSpan end;
    private long lastFrameAt;

    /// <summary>Completes after the first try: with its error if that ends the run, and otherwise with null.</summary>
    public Task<MediaException?> Refusal => refusal.Task;

    /// <summary>Completes when it is cancelled or, if it plays once, at the source's end.</summary>
    public Task RunAsync(CancellationToken cancellation) => Task.Factory.StartNew(
        () => Run(cancellation), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    public void Dispose()
    {
        watch.Dispose();
        packer.Dispose();
    }

    private void Run(CancellationToken cancellation)
    {
        try
        {
            for (var seamless = true; !cancellation.IsCancellationRequested;)
            {
                seamless = PlayOrReport(seamless, cancellation);
                if (once)
                {
                    break;
                }

                if (!seamless)
                {
                    pacer.Restart();
                    cancellation.WaitHandle.WaitOne(backOff.Next());
                }
            }
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            // The node is stopping.
        }
        catch (MediaException error)
        {
            refusal.SetResult(error);
        }
        finally
        {
            refusal.TrySetResult(null);
            packer.CloseGap();
            outbox.End();
        }
    }

    /// <summary>True when a file came to its end, and can be played again with no break.</summary>
    private bool PlayOrReport(bool seamless, CancellationToken cancellation)
    {
        try
        {
            using var reader = MediaReader.Open(channel.Input, cancellation);
            Play(reader, seamless, cancellation);
            if (reader.IsLive && !once)
            {
                packer.CloseGap();
                watch.Ended();
            }

            return !reader.IsLive;
        }
        catch (MediaException error) when (refusal.Task.IsCompleted || !IsWrongCall(error))
        {
            refusal.TrySetResult(null);
            packer.CloseGap();
            watch.Failed(error);
            return false;
        }
    }

    /// <summary>A bad file among other channels is shown as an outage and tried again, since it may yet appear.</summary>
    private bool IsWrongCall(MediaException error) =>
        once || (node.Channels.Count == 1 && channel.Input.Kind == InputKind.File && error.Problem == MediaProblem.Unusable);

    private void Play(MediaReader reader, bool seamless, CancellationToken cancellation)
    {
        TimeSpan? offset = null;
        while (Read(reader) is { } frame)
        {
            using (frame)
            {
                if (reader.HasStalled && !once)
                {
                    // Seconds old and perhaps cut short, it would end the outage that has been reported meanwhile.
                    continue;
                }

                offset ??= seamless || frames == 0 ? end : end + time.GetElapsedTime(lastFrameAt);
                frame.Number = frames;
                frame.Time += offset.Value;
                if (once)
                {
                    outbox.WaitForRoom(cancellation);
                }
                else if (!reader.SetsPace)
                {
                    Pace(frame, reader.Outage, cancellation);
                }

                cancellation.ThrowIfCancellationRequested();
                Accept(frame);
            }
        }
    }

    private void Pace(Frame frame, PictureOutage? outage, CancellationToken cancellation)
    {
        if (outage is not null)
        {
            packer.CloseGap();
            watch.Paused(outage);
        }

        if (!pacer.WaitFor(frame.Time, cancellation))
        {
            log.FallingBehind(channel.Name);
        }
    }

    private Frame? Read(MediaReader reader)
    {
        watch.Await(reader.SetsPace && !once ? reader : null);
        try
        {
            return reader.Read();
        }
        finally
        {
            watch.Await(null);
        }
    }

    private void Accept(Frame frame)
    {
        refusal.TrySetResult(null);
        backOff.Reset();
        watch.PictureCame(frame.Duration);
        if (frame.Format != format)
        {
            format = frame.Format;
            log.Capturing(channel.Name, channel.Input, frame.Format);
        }

        packer.Add(frame, time.GetUtcNow());
        (frames, end, lastFrameAt) = (frames + 1, frame.Time + frame.Duration, time.GetTimestamp());
    }
}
