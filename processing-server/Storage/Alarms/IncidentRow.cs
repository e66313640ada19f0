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

    /// <summary>Makes the alarm one of its own, or takes on how it has developed.</summary>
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
            (LeadId, Kind, Origin) = (alarm.Id, alarm.Kind, alarm.Origin);
            (Severity, Value, Threshold) = (alarm.Severity, alarm.Value, alarm.Threshold);
        }

        if (alarm.StartTicks < StartTicks)
        {
            (StartedAt, FirstFrame, StartTicks) = (alarm.StartedAt, alarm.FirstFrame, alarm.StartTicks);
        }

        if (alarm.EndTicks >= EndTicks)
        {
            (LastSeenAt, LastFrame, EndTicks) = (alarm.LastSeenAt, alarm.LastFrame, alarm.EndTicks);
        }
    }

    public IncidentRow Copy() => (IncidentRow)MemberwiseClone();

    /// <inheritdoc cref="AlarmRow.Follow"/>
    public void Follow(IncidentRow later)
    {
        FollowCourse(later);
        (LeadId, Kind, Origin) = (later.LeadId, later.Kind, later.Origin);
        (StartedAt, FirstFrame, StartTicks) = (later.StartedAt, later.FirstFrame, later.StartTicks);
        (Kinds, AlarmCount) = (later.Kinds, later.AlarmCount);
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
