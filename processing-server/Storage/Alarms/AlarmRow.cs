using Framewatch.Server.Model;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Framewatch.Server.Storage;

internal sealed class AlarmRow : RaisedRow
{
    /// <summary>The kinds that a source with no picture raises.</summary>
    public static readonly string[] Outages = [.. AlarmKinds.All.Where(kind => kind.IsOutage).Select(kind => kind.Name)];

    public long WorstFrame { get; set; }

    /// <summary>Null only for an earlier release's, until <see cref="IncidentBackfill"/> has come to it.</summary>
    public string? IncidentId { get; set; }

    /// <summary>Null if this release does not know the kind.</summary>
    public Alarm? ToAlarm() => AlarmKinds.Find(Kind) is { } kind
        ? new(kind, Severity, FirstFrame, LastFrame, new(StartTicks), new(EndTicks), Value, Threshold, WorstFrame)
        {
            Raised = RaisedTicks is { } ticks ? new TimeSpan(ticks) : null,
        }
        : null;

    public AlarmRow Copy() => (AlarmRow)MemberwiseClone();

    /// <summary>Copies the measurements of a later row, and keeps the acknowledgement.</summary>
    public void Follow(AlarmRow later)
    {
        FollowCourse(later);
        WorstFrame = later.WorstFrame;
        IncidentId = later.IncidentId;
    }

    public AlarmView ToView() => new(
        Id,
        Channel,
        Kind,
        AlarmKinds.Find(Kind)?.Cause ?? Kind,
        Severity,
        Origin,
        StartedAt,
        EndedAt,
        FirstFrame,
        LastFrame,
        new TimeSpan(StartTicks).TotalSeconds,
        new TimeSpan(EndTicks).TotalSeconds,
        Value,
        Threshold,
        ToAcknowledgement(),
        (double?)RaisedTicks / TimeSpan.TicksPerSecond,
        IncidentId);

    internal sealed class Table : IEntityTypeConfiguration<AlarmRow>
    {
        public void Configure(EntityTypeBuilder<AlarmRow> builder)
        {
            MapTo(builder, "alarms");
            builder.HasIndex(row => new { row.IncidentId, row.ChannelId, row.StartedAt });
        }
    }
}
