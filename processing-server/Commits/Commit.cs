namespace Framewatch.Server;

/// <summary>All that one transaction stores for a channel.</summary>
internal sealed class Commit
{
    public List<SegmentRow> Segments { get; } = [];

    /// <summary>The frames that are new since the last commit, for the roll-ups.</summary>
    public List<StoredFrame> Frames { get; } = [];

    public List<GapRow> Gaps { get; } = [];

    public List<EventRow> Events { get; } = [];

    public List<TransportRow> Transport { get; } = [];

    /// <summary>The end of the last transport report, by the node's clock.</summary>
    public long TransportUntilUs { get; set; }

    public List<AlarmUpdate> Alarms { get; } = [];

    /// <summary>It should not wait for the usual interval.</summary>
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
