using Framewatch.Media;

namespace Framewatch.Node;

/// <summary>
/// Reports each change in a source's state. A stall is noticed by a timer, long before the read gives up. The timer
/// counts its own ticks and not the time, so that a node that was itself suspended does not blame the source.
/// </summary>
internal sealed class SourceWatch : IDisposable
{
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan MinStall = TimeSpan.FromSeconds(1);

    private readonly Lock gate = new();
    private readonly string channel;
    private readonly Outbox outbox;
    private readonly TimeProvider time;
    private readonly ILogger log;
    private ITimer? timer;
    private MediaReader? reading;
    private long packets;
    private int quietTicks;
    private long stateBegan;
    private TimeSpan frameDuration;

    // By the steady clock, since the time of day may be set between a picture and the report of a stall.
    private long? lastPicture;
    private (SourceState State, string Detail) reported = (SourceState.Reopened, "");

    public SourceWatch(string channel, Outbox outbox, TimeProvider time, ILogger log)
    {
        this.channel = channel;
        this.outbox = outbox;
        this.time = time;
        this.log = log;
    }

    /// <summary>How long the source has been in its present state.</summary>
    public TimeSpan StateLasted => time.GetElapsedTime(Volatile.Read(ref stateBegan));

    /// <summary>Watches a live reader while the capture thread waits in it; null when it does not.</summary>
    public void WatchReader(MediaReader? reader)
    {
        lock (gate)
        {
            reading = reader;
            quietTicks = 0;
            timer ??= reader is null ? null : time.CreateTimer(_ => Check(), null, Tick, Tick);
        }
    }

    public void PictureCame(TimeSpan duration)
    {
        lock (gate)
        {
            lastPicture = time.GetTimestamp();
            frameDuration = duration;
            Report(SourceState.Reopened, "");
        }
    }

    public void Failed(MediaException error) => Report(
        error.Problem switch
        {
            MediaProblem.Stalled => SourceState.Stalled,
            MediaProblem.Scrambled => SourceState.Scrambled,
            MediaProblem.Device => SourceState.DeviceFailed,
            _ => SourceState.Error,
        },
        error.Problem == MediaProblem.Stalled ? "no picture arrives" : error.Message);

    /// <summary>A recording is being played through a stretch that has no picture.</summary>
    /// <param name="outage">The stretch.</param>
    /// <param name="paced">It will take its time. Otherwise the server cannot time it, and is told its length.</param>
    public void Paused(PictureOutage outage, bool paced) => Report(
        outage.Scrambled ? SourceState.Scrambled : SourceState.Stalled, outage.Cause ?? "the recording has no picture here",
        paced ? TimeSpan.Zero : outage.Lasted);

    /// <summary>The source is still open, but its next pictures are known to be missing.</summary>
    public void Missing(string cause) => Report(SourceState.Stalled, cause);

    /// <summary>The pause before the next picture is the node's own, so it is not reported as a stall.</summary>
    public void ForgetLastPicture()
    {
        lock (gate)
        {
            lastPicture = null;
        }
    }

    public void Ended() => Report(SourceState.Ended, "the stream ended");

    public void Dispose() => timer?.Dispose();

    private void Check()
    {
        lock (gate)
        {
            var now = reading?.VideoPackets ?? -1;
            quietTicks = reading is not null && now == packets ? quietTicks + 1 : 0;
            packets = now;
            if (quietTicks * Tick >= MinStall + 2 * frameDuration
                && reported.State == SourceState.Reopened && lastPicture is not null)
            {
                Failed(reading!.IsScrambled ? MediaException.Scrambled() : new MediaException("", MediaProblem.Stalled));
            }
        }
    }

    private void Report(SourceState state, string detail, TimeSpan lasted = default)
    {
        lock (gate)
        {
            if (reported == (state, detail))
            {
                return;
            }

            var wasPlaying = reported.State == SourceState.Reopened;
            var since = state is SourceState.Stalled or SourceState.Scrambled && wasPlaying && lastPicture is { } last
                ? time.GetUtcNow() - time.GetElapsedTime(last)
                : time.GetUtcNow();
            stateBegan = reported.State == state ? stateBegan : time.GetTimestamp();
            reported = (state, detail);
            outbox.Add(new SourceStatus
            {
                State = state,
                SinceUtcUs = Wire.ToMicroseconds(since),
                Detail = detail,
                LastedTicks = lasted.Ticks,
            });
            if (state == SourceState.Reopened)
            {
                log.SourceBack(channel);
            }
            else
            {
                log.SourceFailed(channel, detail);
            }
        }
    }
}
