using Framewatch.Server.Model;

namespace Framewatch.Server.Storage;

/// <summary>What is stored for a channel at once, wholly or not at all.</summary>
internal sealed class Commit(Claim claim)
{
    public Claim Claim => claim;

    public List<SegmentRow> Segments { get; } = [];

    /// <summary>The frames that are new since the last commit, for the roll-ups.</summary>
    public List<StoredFrame> Frames { get; } = [];

    /// <summary>Those that began or grew since the last commit.</summary>
    public List<PeriodRow> Periods { get; } = [];

    public List<GapRow> Gaps { get; } = [];

    public List<EventRow> Events { get; } = [];

    public List<TransportRow> Transport { get; } = [];

    /// <summary>The end of the last transport report, by the node's clock.</summary>
    public long TransportUntilUs { get; set; }

    public List<AlarmUpdate> Alarms { get; } = [];

    /// <summary>By id, each as it last stood.</summary>
    public Dictionary<string, IncidentRow> Incidents { get; } = [];

    /// <inheritdoc cref="Incidents"/>
    public Dictionary<string, NoteRow> Notes { get; } = [];

    /// <summary>The engine's, after all that this commit holds.</summary>
    public byte[]? Snapshot { get; set; }

    /// <summary>Null unless it was saved at one of these frames.</summary>
    public DetectorMemory? Memory { get; set; }

    /// <summary>It should wait neither for the usual interval nor for other channels' commits.</summary>
    public bool Urgent { get; set; }

    /// <summary>The run's count of commits once this one is stored.</summary>
    public long Number { get; set; }

    public long NextFrame { get; set; }

    public bool Ended { get; set; }

    /// <summary>The stream's last: it gives the channel up.</summary>
    public bool Last { get; set; }

    public long ClockOffsetUs { get; set; }

    public ChannelView? Channel { get; set; }
}

/// <summary>Another stream has claimed the channel, or it was deleted, so this one may write no more.</summary>
internal sealed class StaleOwnerException() : Exception("A newer stream owns the channel.");
