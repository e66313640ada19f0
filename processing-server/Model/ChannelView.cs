using System.Text.Json.Serialization;

namespace Framewatch.Server.Model;

/// <summary>A channel as the API shows it.</summary>
internal sealed record ChannelView
{
    public const string NodeAway = "The node is not connected.";

    public required int Id { get; init; }

    public required string Name { get; init; }

    /// <summary>Rises each time a stream takes the channel.</summary>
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

    /// <summary>Whether viewers must be sent the new view. A change of counters alone is not sent.</summary>
    public bool DiffersVisiblyFrom(ChannelView before) =>
        (State, Connected, Reason, Format, Node) != (before.State, before.Connected, before.Reason, before.Format, before.Node)
        || (Resting, Server) != (before.Resting, before.Server)
        || (!ReferenceEquals(Alarms, before.Alarms)
            && !Alarms.Select(VisiblePart).SequenceEqual(before.Alarms.Select(VisiblePart)))
        || (!ReferenceEquals(Incidents, before.Incidents)
            && !Incidents.Select(VisiblePart).SequenceEqual(before.Incidents.Select(VisiblePart)));

    private static (string, Health, Acknowledgement?) VisiblePart(AlarmView alarm) =>
        (alarm.Id, alarm.Severity, alarm.Acknowledgement);

    private static (string, Health, Acknowledgement?) VisiblePart(IncidentView incident) =>
        (incident.Id, incident.Severity, incident.Acknowledgement);
}
