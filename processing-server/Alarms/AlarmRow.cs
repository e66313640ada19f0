using System.Security.Cryptography;
using System.Text;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Framewatch.Server;

internal sealed class AlarmRow
{
    /// <summary>The kinds that a source with no picture raises.</summary>
    public static readonly string[] Outages = [.. AlarmKinds.All.Where(kind => kind.IsOutage).Select(kind => kind.Name)];

    /// <summary>See <see cref="IdOf"/>.</summary>
    public required string Id { get; set; }

    public int ChannelId { get; set; }

    /// <summary>The channel's name, which never changes.</summary>
    public required string Channel { get; set; }

    public long RunId { get; set; }

    public required string Kind { get; set; }

    public Health Severity { get; set; }

    public Origin Origin { get; set; }

    public DateTimeOffset StartedAt { get; set; }

    /// <summary>The end of the last bad frame so far.</summary>
    public DateTimeOffset LastSeenAt { get; set; }

    /// <summary>Null while it is open.</summary>
    public DateTimeOffset? EndedAt { get; set; }

    public long FirstFrame { get; set; }

    public long LastFrame { get; set; }

    public long WorstFrame { get; set; }

    /// <summary>Media time.</summary>
    public long StartTicks { get; set; }

    public long EndTicks { get; set; }

    public double Value { get; set; }

    public double Threshold { get; set; }

    public string? AcknowledgedBy { get; set; }

    public DateTimeOffset? AcknowledgedAt { get; set; }

    public string? Comment { get; set; }

    /// <summary>
    /// An id that follows from the fault itself. Frames that are analysed again, after a crash or on another server,
    /// then give the same alarm and not a second one.
    /// </summary>
    public static string IdOf(RunRow run, Alarm alarm, DateTimeOffset startedAt)
    {
        // A channel that is not being decoded can have many outages and transport alarms at one frame.
        var place = alarm.Kind.IsOutage ? startedAt.ToUnixTimeMilliseconds()
            : alarm.Kind == AlarmKinds.Transport ? alarm.Start.Ticks
            : alarm.FirstFrame;
        return Convert.ToHexStringLower(
            SHA256.HashData(Encoding.UTF8.GetBytes($"{run.Key} {run.ChannelId} {alarm.Kind.Name} {place}")).AsSpan(0, 12));
    }

    /// <summary>Null if this release does not know the kind.</summary>
    public Alarm? ToAlarm() => AlarmKinds.Find(Kind) is { } kind
        ? new Alarm(
            kind, Severity, FirstFrame, LastFrame, new TimeSpan(StartTicks), new TimeSpan(EndTicks), Value, Threshold, WorstFrame)
        : null;

    public AlarmRow Copy() => (AlarmRow)MemberwiseClone();

    /// <summary>Takes on how the fault has developed, and keeps what people have added.</summary>
    public void Follow(AlarmRow later)
    {
        (Severity, Value, Threshold) = (later.Severity, later.Value, later.Threshold);
        (LastFrame, WorstFrame, EndTicks) = (later.LastFrame, later.WorstFrame, later.EndTicks);
        (LastSeenAt, EndedAt) = (later.LastSeenAt, later.EndedAt);
    }

    internal sealed class Table : IEntityTypeConfiguration<AlarmRow>
    {
        public void Configure(EntityTypeBuilder<AlarmRow> builder)
        {
            builder.ToTable("alarms").BelongsToChannel();
            builder.HasIndex(row => new { row.StartedAt, row.Id });
            builder.HasIndex(row => new { row.Channel, row.StartedAt });
            builder.HasIndex(row => new { row.EndedAt, row.ChannelId });
        }
    }
}
