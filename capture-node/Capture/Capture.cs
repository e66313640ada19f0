using Framewatch.Frames;
using Framewatch.Media;

namespace Framewatch.Node;

/// <summary>
/// Runs one channel's source on a thread of its own, so that it can block no other. Numbers and times run on through
/// every loop and reopening.
/// </summary>
internal sealed class Capture(
    NodeSettings node, ChannelSettings channel, RoundRobinScheduler? scheduler, Outbox outbox, Func<LinkState> link,
    SuspensionDetector suspensions,
    TimeProvider time, ILogger log) : IDisposable
{
    private const string SuspendedMessage = "this machine held the node up for seconds";

    /// <summary>How often a channel that awaits its turn checks its multiplex for a failure.</summary>
    private static readonly TimeSpan MultiplexPoll = TimeSpan.FromMilliseconds(500);

    private readonly bool once = node.Once;
    private readonly OutboxFeeder feeder = new(channel.Name, outbox, link, log);
    private readonly SourceWatch watch = new(channel.Name, outbox, time, log);
    private readonly TransportWatch transport = new(channel, outbox, time, log);
    private readonly BackOff backOff = new(limit: TimeSpan.FromSeconds(5));
    private readonly Pacer pacer = new(time);
    private readonly TaskCompletionSource<MediaException?> startupError = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private RoundRobinScheduler.Turn? turn;
    private Pause pause;
    private PictureFormat? format;
    private long frames;
    private TimeSpan end;
    private long lastFrameAt;
    private long suspensionsBefore;

    /// <summary>What lies between the last frame and the next.</summary>
    private enum Pause
    {
        /// <summary>Nothing that counts: a file's loop, or other channels' turns.</summary>
        None,
        Outage,

        /// <summary>This machine lost some of the source.</summary>
        Overrun,

        /// <summary>The programme changed its codecs, and was opened again.</summary>
        Reopening,

        /// <summary>The capture device was unplugged or failing.</summary>
        DeviceFailure,
    }

    /// <summary>
    /// Completes after the first attempt to play: with its error if that ends the run, and otherwise with null.
    /// </summary>
    public Task<MediaException?> StartupError => startupError.Task;

    /// <summary>
    /// The process has been suspended since it last tried the source. A file or a generator just waits, but a live source's
    /// timeouts and errors from that time cannot be trusted.
    /// </summary>
    private bool WasSuspended =>
        !once && channel.Input.Kind != InputKind.File && !channel.Input.Location.StartsWith("lavfi:", StringComparison.Ordinal)
        && suspensions.Count() != suspensionsBefore;

    /// <summary>Completes when it is cancelled or, if it plays once, at the source's end.</summary>
    public Task RunAsync(CancellationToken cancellation) => Task.Factory.StartNew(
        () => Run(cancellation), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    public void Dispose()
    {
        transport.Dispose();
        watch.Dispose();
        feeder.Dispose();
    }

    private void Run(CancellationToken cancellation)
    {
        try
        {
            while (!cancellation.IsCancellationRequested)
            {
                var playsOn = PlayOrReport(cancellation);
                if (once)
                {
                    break;
                }

                if (!playsOn)
                {
                    EndTurn();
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
            startupError.SetResult(error);
        }
        finally
        {
            startupError.TrySetResult(null);
            turn?.Dispose();
            transport.Dispose();
            feeder.CloseGap();
            outbox.End();
        }
    }

    /// <summary>True when a file came to its end, and can be played again with no break.</summary>
    private bool PlayOrReport(CancellationToken cancellation)
    {
        try
        {
            suspensionsBefore = suspensions.Count();
            transport.Listen();
            AwaitTurn(cancellation);
            using var reader = MediaReader.Open(channel.Input, cancellation);
            var ended = Play(reader, cancellation);
            ThrowIfSuspended();
            if (ended && reader.IsLive && !once)
            {
                pause = Pause.Outage;
                feeder.CloseGap();
                watch.Ended();
            }

            return ended && !reader.IsLive;
        }
        catch (MediaException error)
            when (WasSuspended || (!once && error.Problem is MediaProblem.Overrun or MediaProblem.Changed))
        {
            startupError.TrySetResult(null);
            if (format is not null && pause == Pause.None && (scheduler is null || turn is not null))
            {
                pause = WasSuspended || error.Problem == MediaProblem.Overrun ? Pause.Overrun : Pause.Reopening;
            }

            watch.ForgetLastPicture();
            log.Retuning(channel.Name, WasSuspended ? SuspendedMessage : error.Message);
            return false;
        }
        catch (MediaException error) when (startupError.Task.IsCompleted || !IsFatal(error))
        {
            startupError.TrySetResult(null);
            pause = error.Problem == MediaProblem.Device ? Pause.DeviceFailure : Pause.Outage;
            feeder.CloseGap();
            watch.Failed(error);
            return false;
        }
    }

    private void ThrowIfSuspended()
    {
        if (WasSuspended)
        {
            throw new MediaException(SuspendedMessage, MediaProblem.Overrun);
        }
    }

    /// <exception cref="MediaException">The multiplex shows that there would be nothing to decode.</exception>
    private void AwaitTurn(CancellationToken cancellation)
    {
        if (scheduler is null || turn is not null)
        {
            return;
        }

        startupError.TrySetResult(null);
        feeder.Rest();
        do
        {
            // Just after a suspension the sockets have not been read yet, and seem silent.
            var isSilenceReal = !WasSuspended;
            suspensionsBefore = suspensions.Count();
            if (isSilenceReal && transport.KnownFailure() is { } failure)
            {
                throw failure;
            }

            turn ??= transport.HasSignal ? scheduler.Request(() => outbox.IsInAlarm) : null;
            cancellation.ThrowIfCancellationRequested();
        }
        while (!WaitForGrant(cancellation));
    }

    /// <summary>Waits for one interval at the most. False if the turn has not come, or has not been requested yet.</summary>
    private bool WaitForGrant(CancellationToken cancellation) =>
        turn?.Granted.Wait(MultiplexPoll, cancellation) ?? cancellation.WaitHandle.WaitOne(MultiplexPoll);

    private void EndTurn()
    {
        if (turn is not null)
        {
            turn.Dispose();
            feeder.Rest();
            watch.ForgetLastPicture();
            turn = null;
            pause = Pause.None;
        }
    }

    /// <summary>
    /// Whether a first error ends the run. A bad file among other channels is shown as an outage and tried again, since it may
    /// yet appear.
    /// </summary>
    private bool IsFatal(MediaException error) =>
        once || (node.Channels.Count == 1 && channel.Input.Kind == InputKind.File && error.Problem == MediaProblem.Unusable);

    /// <summary>True at the source's end, and false at that of the turn.</summary>
    private bool Play(MediaReader reader, CancellationToken cancellation)
    {
        TimeSpan? offset = null;
        transport.Follow(reader);
        reader.PicturesMissing += once ? null : cause =>
        {
            ThrowIfSuspended();
            feeder.CloseGap();
            watch.Missing(cause);
        };
        try
        {
            while (Read(reader) is { } next)
            {
                using var frame = next;
                ThrowIfSuspended();
                if (reader.HasStalled && !once)
                {
                    // Seconds old and perhaps cut short, it would end the outage that has been reported meanwhile.
                    continue;
                }

                offset ??= end + EndPause(frame.Duration);
                ReportLost(reader.LostBefore, GapCause.Device, reader.LostBefore * frame.Duration);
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
                if (turn?.IsOver(segmentIsFull: frames % OutboxFeeder.GroupFrames == 0) == true)
                {
                    return false;
                }
            }

            return true;
        }
        finally
        {
            transport.Follow(null);
        }
    }

    /// <summary>
    /// Ends the pause before a frame, and returns the media time that it took. The frames that the rig lost in it are reported
    /// as a gap.
    /// </summary>
    private TimeSpan EndPause(TimeSpan frameDuration)
    {
        var lasted = pause == Pause.None || frames == 0 ? TimeSpan.Zero : time.GetElapsedTime(lastFrameAt);
        if (pause is Pause.Overrun or Pause.Reopening)
        {
            var cause = pause == Pause.Overrun ? GapCause.NodeOverloaded : GapCause.Reopened;
            ReportLost(Math.Max(1, (long)(lasted / frameDuration)), cause, lasted);
        }
        else if (pause == Pause.DeviceFailure && frames > 0 && watch.StateLasted is var failed)
        {
            ReportLost(Math.Max(1, (long)(failed / frameDuration)), GapCause.Device, failed);
        }

        pause = Pause.None;
        return lasted;
    }

    /// <summary>Reports frames that were lost just now, and passes over their numbers.</summary>
    private void ReportLost(long count, GapCause cause, TimeSpan lasted)
    {
        if (count > 0)
        {
            var now = time.GetUtcNow();
            feeder.ReportLost(frames, count, cause, now - lasted, now);
            frames += count;
        }
    }

    private void Pace(Frame frame, PictureOutage? outage, CancellationToken cancellation)
    {
        if (outage is not null)
        {
            feeder.CloseGap();
            watch.Paused(outage, paced: true);
        }

        if (pacer.DelayFor(frame.Time) is { } delay)
        {
            cancellation.WaitHandle.WaitOne(delay);
        }
        else
        {
            log.FallingBehind(channel.Name);
        }
    }

    private Frame? Read(MediaReader reader)
    {
        watch.WatchReader(reader.SetsPace && !once ? reader : null);
        try
        {
            var frame = reader.Read();
            if (once && reader.Outage is { } hole)
            {
                watch.Paused(hole, paced: false);
            }

            return frame;
        }
        finally
        {
            watch.WatchReader(null);
            transport.AddPlayedFaults(reader.TransportFaults);
        }
    }

    private void Accept(Frame frame)
    {
        backOff.Reset();
        watch.PictureCame(frame.Duration);
        if (frame.Format != format)
        {
            format = frame.Format;
            log.Capturing(channel.Name, channel.Input, frame.Format);
        }

        feeder.Add(frame, time.GetUtcNow());
        startupError.TrySetResult(null);
        frames = frames + 1;
        end = frame.Time + frame.Duration;
        lastFrameAt = time.GetTimestamp();
    }
}
