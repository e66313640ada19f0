using Framewatch.Server.Model;

namespace Framewatch.Server.Storage;

/// <summary>A stream's right to write a channel, and where its run had got to.</summary>
/// <param name="Channel">Its epoch fences the stream's commits.</param>
/// <param name="Run">The capture run, new or resumed.</param>
/// <param name="OpenAlarms">Those of this run.</param>
/// <param name="Recent">The run's last stored frames, in order.</param>
/// <param name="MetricSet">The id that new rows bear.</param>
internal sealed record Claim(ChannelRow Channel, RunRow Run, List<AlarmRow> OpenAlarms, List<StoredFrame> Recent, int MetricSet)
{
    /// <summary>The run's open incidents, and then its latest, which an alarm that is raised late may open again.</summary>
    public List<IncidentRow> Incidents { get; init; } = [];

    public List<NoteRow> OpenNotes { get; init; } = [];

    /// <summary>Those of this run.</summary>
    public List<SnapshotRow> Snapshots { get; init; } = [];

    /// <summary>The run's latest.</summary>
    public Period? Period { get; init; }

    /// <summary>The end of the channel's stored transport reports.</summary>
    public DateTimeOffset? TransportUntil { get; init; }

    /// <summary>The end of the last outage alarm since the run's last frame, if one has ended.</summary>
    public DateTimeOffset? OutageEnded { get; init; }
}
