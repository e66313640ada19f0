using Framewatch.Server.Model;

namespace Framewatch.Server.Pipeline;

/// <summary>Keeps a connected channel's view true: its counters and rates, and whether its state can be known at all.</summary>
internal sealed partial class ChannelStatus(
    LocalChannel channel, StreamSlots.Slot slot, Action onFirstPicture, TimeProvider time, ILogger log)
{
    /// <summary>Three heartbeats.</summary>
    public static readonly TimeSpan SilentAfter = 3 * Protos.LinkLimits.HeartbeatInterval;

    private static readonly TimeSpan LateAfter = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan GapShownFor = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan RateWindow = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan QuietAfter = TimeSpan.FromMilliseconds(300);

    private readonly Sender sender = slot.Sender;
    private long? lastFrame;
    private long? lastGap;
    private long lastActivity = time.GetTimestamp();
    private TimeSpan frameDuration;
    private TimeSpan behind;
    private bool clockReported;
    private long backlog;
    private (long Since, int Frames, int Unique) rate = (time.GetTimestamp(), 0, 0);

    /// <summary>The node is alive and has nothing more to send, so what it last said of its source holds now.</summary>
    public bool IsCaughtUp => backlog == 0 && sender.Link.Silence < SilentAfter && time.GetElapsedTime(lastActivity) > QuietAfter;

    public void NoteActivity() => lastActivity = time.GetTimestamp();

    public void NoteHeartbeat(Protos.Heartbeat heartbeat)
    {
        backlog = Math.Max(0, heartbeat.BacklogFrames);
        if (IsCaughtUp && time.GetElapsedTime(lastActivity) > LateAfter)
        {
            behind = TimeSpan.Zero;
        }

        channel.Update(view => view with
        {
            Resting = heartbeat.Resting,
            SpoolBytes = Math.Max(0, heartbeat.SpoolBytes),
            SpoolProblem = heartbeat.SpoolProblem.Length > 0 ? TextLine.Of(heartbeat.SpoolProblem) : null,
        });

        if (sender.Clock.IsWrong && !clockReported)
        {
            clockReported = true;
            LogWrongClock(log, sender.Hello.Node, Math.Abs(sender.Clock.OffsetUs / 1e6));
        }
    }

    public void Count(ArrivedFrame frame, MeasuredFrame measured)
    {
        var (age, isFirst) = (time.GetUtcNow() - measured.Captured, lastFrame is null);
        lastActivity = time.GetTimestamp();
        lastFrame = lastActivity;
        if (measured.State == Health.Unknown)
        {
            lastGap = lastFrame;
        }

        frameDuration = frame.Picture.Duration;
        behind = !sender.Hello.Unpaced && age > LateAfter ? age : TimeSpan.Zero;
        rate = (rate.Since, rate.Frames + 1, rate.Unique + (measured.Result["repeated"] > 0 ? 0 : 1));
        channel.Previews.Offer(frame.Picture, measured, sender.Hello.Unpaced ? null : age);

        var format = FormatView.Of(frame.Picture);
        channel.Update(view => view with
        {
            Format = format.IsLike(view.Format) ? view.Format : format,
            LastFrameAt = measured.Captured,
            Resting = false,
            FramesAnalyzed = view.FramesAnalyzed + 1,
            BytesRaw = view.BytesRaw + frame.Picture.Format.RawBytes,
            BytesReceived = view.BytesReceived + frame.PackedBytes,
        });
        if (isFirst)
        {
            onFirstPicture();
        }
    }

    public void Refresh(SourceOutage? outage, bool isHeldUp)
    {
        // The delay is part of the reason that is sent to every viewer, so it is updated only once in each window.
        var window = time.GetElapsedTime(rate.Since);
        if (window >= RateWindow || (channel.View.BehindS > 0) != (behind > TimeSpan.Zero))
        {
            channel.Update(view => view with { BehindS = (int)behind.TotalSeconds });
        }

        var (state, reason) = isHeldUp
            ? (Health.Unknown, "Too many results are waiting for the database.")
            : StateOf(channel.View.Alarms, outage);
        channel.Update(view => view.WithState(state, reason, time.GetUtcNow()));
        if (window >= RateWindow)
        {
            var delivered = Math.Round(rate.Frames / window.TotalSeconds, 1);
            var unique = Math.Round(rate.Unique / window.TotalSeconds, 1);
            channel.Update(view => view with { DeliveredFps = delivered, UniqueFps = unique, BacklogFrames = backlog });
            rate = (time.GetTimestamp(), 0, 0);
        }
    }

    /// <summary>The stream is over, though its last results are still to be stored.</summary>
    public void Leave(bool runEnded) =>
        channel.Update(view => view.WithState(Health.Unknown, EndReason(runEnded), time.GetUtcNow()));

    public void Disconnect(bool runEnded) => channel.Update(view => view.Disconnected(EndReason(runEnded), time.GetUtcNow()));

    private string EndReason(bool runEnded) => runEnded ? "The node has finished sending this channel."
        : slot.MovingTo is null ? ChannelView.NodeAway
        : "The channel is moving to another server.";

    private (Health State, string? Reason) StateOf(IReadOnlyList<AlarmView> alarms, SourceOutage? outage)
    {
        if (sender.Link.Silence > SilentAfter)
        {
            return (Health.Unknown, "The node has gone silent.");
        }

        var alarmed = alarms.Count == 0 ? Health.Unknown : alarms.Max(alarm => alarm.Severity);
        return outage is not null ? (outage.Kind is null ? Health.Unknown : alarmed, outage.Reason)
            : channel.View.Resting ? (alarmed, "Waiting for its turn in the round robin.")
            : lastFrame is not { } last ? (Health.Unknown, "Waiting for the first picture.")
            : time.GetElapsedTime(last) > SilentAfter + (2 * frameDuration) ? (Health.Unknown, "The node sends no frames.")
            : channel.View.BehindS is > 0 and var seconds
                ? (Health.Unknown, $"Results are late by {Describe(seconds)}: catching up.")
            : alarms.Count > 0 ? (alarmed, null)
            : lastGap is { } gap && time.GetElapsedTime(gap) < GapShownFor ? (Health.Unknown, "Frames were missed.")
            : (Health.Green, null);
    }

    private static string Describe(int seconds) => seconds < 120 ? $"{seconds} s" : $"{seconds / 60} min";

    [LoggerMessage(LogLevel.Warning, "The clock of node '{Node}' is {Seconds:0.0} s off, so its times are corrected; run NTP")]
    private static partial void LogWrongClock(ILogger log, string node, double seconds);
}
