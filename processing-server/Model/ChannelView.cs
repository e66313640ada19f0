using System.Text.Json.Serialization;
using Framewatch.Frames;

namespace Framewatch.Server.Model;

/// <summary>A channel as the API shows it.</summary>
internal sealed record ChannelView
{
    public const string NodeAway = "The node is not connected.";

    public required int Id { get; init; }

    public required string Name { get; init; }

    /// <inheritdoc cref="ChannelRow.Epoch"/>
    [JsonIgnore]
    public long Epoch { get; init; }

    public Health State { get; init; } = Health.Unknown;

    public DateTimeOffset StateSince { get; init; }

    public bool Connected { get; init; }

    /// <summary>Why the state is unknown, or what the source says while it gives no picture.</summary>
    public string? Reason { get; init; }

    /// <summary>It awaits its turn in a round robin; <see cref="LastFrameAt"/> is when it was last seen.</summary>
    public bool Resting { get; init; }

    public required string Node { get; init; }

    public required string Server { get; init; }

    public required string Source { get; init; }

    public DateTimeOffset? LastFrameAt { get; init; }

    public FormatView? Format { get; init; }

    public double? DeliveredFps { get; init; }

    public double? UniqueFps { get; init; }

    /// <summary>Frames that the node has captured and not yet sent.</summary>
    public long BacklogFrames { get; init; }

    /// <summary>The age of the frames that are being analysed, in seconds; 0 while the channel is live.</summary>
    public int BehindS { get; init; }

    /// <summary>What the channel has in its node's spool.</summary>
    public long SpoolBytes { get; init; }

    /// <summary>Why the node can spool no more.</summary>
    public string? SpoolProblem { get; init; }

    public long FramesAnalyzed { get; init; }

    public long FramesMissed { get; init; }

    public long BytesRaw { get; init; }

    public long BytesReceived { get; init; }

    /// <summary>The open alarms.</summary>
    public IReadOnlyList<AlarmView> Alarms { get; init; } = [];

    /// <summary>The open incidents.</summary>
    public IReadOnlyList<IncidentView> Incidents { get; init; } = [];

    public ChannelView WithState(Health state, string? reason, DateTimeOffset now) =>
        state == State && reason == Reason
            ? this
            : this with { State = state, Reason = reason, StateSince = state == State ? StateSince : now };

    public ChannelView Disconnected(string reason, DateTimeOffset now) =>
        WithState(Health.Unknown, reason, now) with
        {
            Connected = false,
            Resting = false,
            DeliveredFps = null,
            UniqueFps = null,
            BacklogFrames = 0,
            BehindS = 0,
        };

    /// <summary>Whether it comes from a later owner. A channel that was deleted and sent again has a higher id.</summary>
    public bool IsLaterThan(ChannelView other) => (Id, Epoch).CompareTo((other.Id, other.Epoch)) > 0;

    /// <summary>Whether viewers need to hear of the difference. Counters alone are not news.</summary>
    public bool IsNewsAfter(ChannelView before) =>
        (State, Connected, Reason, Format, Node) != (before.State, before.Connected, before.Reason, before.Format, before.Node)
        || (Resting, Server) != (before.Resting, before.Server)
        || (!ReferenceEquals(Alarms, before.Alarms) && !Alarms.Select(Standing).SequenceEqual(before.Alarms.Select(Standing)))
        || (!ReferenceEquals(Incidents, before.Incidents)
            && !Incidents.Select(Standing).SequenceEqual(before.Incidents.Select(Standing)));

    private static (string, Health, Acknowledgement?) Standing(AlarmView alarm) =>
        (alarm.Id, alarm.Severity, alarm.Acknowledgement);

    private static (string, Health, Acknowledgement?) Standing(IncidentView incident) =>
        (incident.Id, incident.Severity, incident.Acknowledgement);
}

internal sealed record FormatView(
    int Width, int Height, double DisplayAspect, double FrameRate, bool Interlaced, string PixelFormat, int SoundChannels)
{
    /// <summary>Such as <c>bt709</c>: the source's, or else the usual one for the size. Null in what 0.3.0 stored.</summary>
    public string? ColourMatrix { get; init; }

    /// <summary><c>limited</c> or <c>full</c>.</summary>
    public string? ColourRange { get; init; }

    /// <summary><c>sdr</c>, <c>pq</c> or <c>hlg</c>.</summary>
    public string? ColourTransfer { get; init; }

    public static FormatView Of(Frame frame)
    {
        var (format, colour) = (frame.Format, frame.Colour.For(frame.Format));
        return new FormatView(
            format.Width,
            format.Height,
            DisplayAspectOf(frame),
            Math.Round(1 / frame.Duration.TotalSeconds, 3),
            format.Interlaced,
            (format.Chroma, format.BitDepth) switch
            {
                (ChromaLayout.Yuv420, 8) => "yuv420p",
                (ChromaLayout.Yuv422, 8) => "yuv422p",
                (_, 8) => "yuv444p",
                (ChromaLayout.Yuv420, _) => "yuv420p10le",
                (ChromaLayout.Yuv422, _) => "yuv422p10le",
                _ => "yuv444p10le",
            },
            frame.Sound?.Channels ?? 0)
        {
            ColourMatrix = colour.MatrixName,
            ColourRange = format.FullRange ? "full" : "limited",
            ColourTransfer = colour.TransferName,
        };
    }

    /// <summary>A source of variable rate changes its frames' durations all the time, and that alone is no new format.</summary>
    public bool IsLike(FormatView? other) =>
        other is not null && Math.Abs(FrameRate - other.FrameRate) < 0.02 * FrameRate
            && this with { FrameRate = other.FrameRate } == other;

    public static double DisplayAspectOf(Frame frame) =>
        Math.Round(frame.PixelAspect * frame.Format.Width / frame.Format.Height, 4);
}
