using Framewatch.Server.Model;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Framewatch.Server.Storage;

/// <summary>
/// The alarms that the engine put into one <see cref="Incident"/>. It bears the id of the first, and the kind, severity
/// and values of the worst.
/// </summary>
internal sealed class IncidentRow : RaisedRow
{
    public required string Cause { get; set; }

    /// <summary>Those of its alarms, with spaces between.</summary>
    public required string Kinds { get; set; }

    /// <summary>Its worst alarm.</summary>
    public required string LeadId { get; set; }

    public int AlarmCount { get; set; }

    /// <summary>What was acknowledged. That counts only while it is still the severity, so turning red asks again.</summary>
    public Health? AcknowledgedSeverity { get; set; }

    public static IncidentRow Of(AlarmRow first, string cause)
    {
        first.IncidentId = null;
        var row = new IncidentRow
        {
            Id = first.Id,
            ChannelId = first.ChannelId,
            Channel = first.Channel,
            RunId = first.RunId,
            Cause = cause,
            Kind = first.Kind,
            Kinds = first.Kind,
            LeadId = first.Id,
            StartedAt = first.StartedAt,
            FirstFrame = first.FirstFrame,
            StartTicks = first.StartTicks,
            RaisedTicks = first.RaisedTicks,
        };
        row.Include(first);
        return row;
    }

    /// <summary>Adds the alarm to the incident if it is new, and extends the incident to cover it.</summary>
    public void Include(AlarmRow alarm)
    {
        if (alarm.IncidentId != Id)
        {
            alarm.IncidentId = Id;
            AlarmCount++;
            Kinds = string.Join(' ', Kinds.Split(' ').Union([alarm.Kind]));
        }

        if (alarm.Id == LeadId || Incident.Rank(alarm.Severity, alarm.Kind) > Incident.Rank(Severity, Kind))
        {
            LeadId = alarm.Id;
            Kind = alarm.Kind;
            Origin = alarm.Origin;
            Severity = alarm.Severity;
            Value = alarm.Value;
            Threshold = alarm.Threshold;
        }

        if (alarm.StartTicks < StartTicks)
        {
            StartedAt = alarm.StartedAt;
            FirstFrame = alarm.FirstFrame;
            StartTicks = alarm.StartTicks;
        }

        if (alarm.EndTicks >= EndTicks)
        {
            LastSeenAt = alarm.LastSeenAt;
            LastFrame = alarm.LastFrame;
            EndTicks = alarm.EndTicks;
        }
    }

    public IncidentRow Copy() => (IncidentRow)MemberwiseClone();

    /// <inheritdoc cref="AlarmRow.Follow"/>
    public void Follow(IncidentRow later)
    {
        FollowCourse(later);
        LeadId = later.LeadId;
        Kind = later.Kind;
        Origin = later.Origin;
        StartedAt = later.StartedAt;
        FirstFrame = later.FirstFrame;
        StartTicks = later.StartTicks;
        Kinds = later.Kinds;
        AlarmCount = later.AlarmCount;
    }

    public IncidentView ToView() => new(
        Id, Channel, Cause, Kind, Kinds.Split(' '), Severity, Origin, StartedAt, EndedAt,
        FirstFrame, LastFrame, new TimeSpan(StartTicks).TotalSeconds, new TimeSpan(EndTicks).TotalSeconds,
        (double?)RaisedTicks / TimeSpan.TicksPerSecond, Value, Threshold, LeadId, AlarmCount,
        AcknowledgedSeverity == Severity ? ToAcknowledgement() : null);

    internal sealed class Table : IEntityTypeConfiguration<IncidentRow>
    {
        public void Configure(EntityTypeBuilder<IncidentRow> builder) => MapTo(builder, "incidents");
    }
}
