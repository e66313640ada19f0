using Framewatch.Protos;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Framewatch.Server.Storage;

/// <summary>Frames that were captured and never analysed.</summary>
internal sealed class GapRow
{
    public long RunId { get; set; }

    public long FirstFrame { get; set; }

    public int ChannelId { get; set; }

    public long Frames { get; set; }

    public GapCause Cause { get; set; }

    public DateTimeOffset Start { get; set; }

    public DateTimeOffset End { get; set; }

    internal sealed class Table : IEntityTypeConfiguration<GapRow>
    {
        public void Configure(EntityTypeBuilder<GapRow> builder)
        {
            builder.ToTable("gaps").BelongsToChannel();
            builder.HasKey(row => new { row.RunId, row.FirstFrame });
            builder.HasIndex(row => new { row.ChannelId, row.Start });
        }
    }
}
