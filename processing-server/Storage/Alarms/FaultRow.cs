using System.Security.Cryptography;
using System.Text;
using Framewatch.Server.Model;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Framewatch.Server.Storage;

/// <summary>What alarms, incidents and notes have in common: a stretch of one capture run in which something was amiss.</summary>
internal abstract class FaultRow
{
    /// <summary>Another release may have stored others.</summary>
    public static readonly string[] KnownKinds = [.. AlarmKinds.All.Select(kind => kind.Name)];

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

    /// <summary>Media time.</summary>
    public long StartTicks { get; set; }

    public long EndTicks { get; set; }

    public double Value { get; set; }

    public double Threshold { get; set; }

    /// <summary>
    /// An id that follows from the fault itself. Frames that are analysed again, after a crash or on another server,
    /// then give the same alarm and not a second one.
    /// </summary>
    public static string IdOf(RunRow run, Alarm alarm, DateTimeOffset startedAt)
    {
        // A channel that is not being decoded can have many outages and transport alarms at one frame.
        var place = alarm.Kind.IsOutage ? $"{alarm.FirstFrame} {startedAt.ToUnixTimeMilliseconds()}"
            : alarm.Kind == AlarmKinds.Transport ? $"{alarm.Start.Ticks}"
            : $"{alarm.FirstFrame}";
        return Convert.ToHexStringLower(
            SHA256.HashData(Encoding.UTF8.GetBytes($"{run.Key} {run.ChannelId} {alarm.Kind.Name} {place}")).AsSpan(0, 12));
    }

    /// <summary>Takes on the fault as the engine has it now.</summary>
    public void Take(Alarm fault, DateTimeOffset lastSeenAt)
    {
        Origin = fault.Kind.Origin;
        FirstFrame = fault.FirstFrame;
        StartTicks = fault.Start.Ticks;
        Severity = fault.Severity;
        Value = fault.Value;
        Threshold = fault.Threshold;
        LastFrame = fault.LastFrame;
        EndTicks = fault.End.Ticks;
        LastSeenAt = lastSeenAt > StartedAt ? lastSeenAt : StartedAt;
    }

    protected static void MapTo<T>(EntityTypeBuilder<T> builder, string table)
        where T : FaultRow
    {
        builder.ToTable(table).BelongsToChannel();
        builder.HasIndex(row => new { row.StartedAt, row.Id });
        builder.HasIndex(row => new { row.Channel, row.StartedAt });
        builder.HasIndex(row => new { row.EndedAt, row.ChannelId });
    }

    protected void FollowCourse(FaultRow later)
    {
        Severity = later.Severity;
        Value = later.Value;
        Threshold = later.Threshold;
        LastFrame = later.LastFrame;
        EndTicks = later.EndTicks;
        LastSeenAt = later.LastSeenAt;
        EndedAt = later.EndedAt;
    }
}

/// <summary>A fault that people were shown, and may acknowledge.</summary>
internal abstract class RaisedRow : FaultRow
{
    /// <summary>The media time at which it first showed; null if it was stored by a release that did not keep that.</summary>
    public long? RaisedTicks { get; set; }

    public string? AcknowledgedBy { get; set; }

    public DateTimeOffset? AcknowledgedAt { get; set; }

    public string? Comment { get; set; }

    public Acknowledgement? ToAcknowledgement() =>
        AcknowledgedAt is { } at ? new Acknowledgement(AcknowledgedBy ?? "", at, Comment) : null;
}
