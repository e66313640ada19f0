using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Framewatch.Server.Storage;

/// <summary>Something that happened to a source and is not a fault in itself, such as a change of format.</summary>
internal sealed class EventRow
{
    public long RunId { get; set; }

    /// <summary>The frame that it happened at or before.</summary>
    public long Frame { get; set; }

    public required string Kind { get; set; }

    public int ChannelId { get; set; }

    public DateTimeOffset At { get; set; }

    public required string Detail { get; set; }

    internal sealed class Table : IEntityTypeConfiguration<EventRow>
    {
        public void Configure(EntityTypeBuilder<EventRow> builder)
        {
            // A source that fails again and again with no frame between leaves one event of each kind.
            builder.ToTable("events").BelongsToChannel();
            builder.HasKey(row => new { row.RunId, row.Frame, row.Kind });
            builder.HasIndex(row => new { row.ChannelId, row.At });
        }
    }
}
