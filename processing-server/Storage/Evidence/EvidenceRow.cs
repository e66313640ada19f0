using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Framewatch.Server.Storage;

/// <summary>
/// A picture kept as evidence: an alarm's worst frame, or a preview. Previews belong to their run, so alarms that are
/// close in time share them. Pictures are in the database so that any server can show them.
/// </summary>
internal sealed class EvidenceRow : IRetained
{
    /// <summary>The alarm's id for its worst frame, and <see cref="PreviewId"/> for a preview.</summary>
    public required string Id { get; set; }

    public int ChannelId { get; set; }

    public long RunId { get; set; }

    public bool IsPreview { get; set; }

    public long Frame { get; set; }

    /// <summary>Media time.</summary>
    public long TimeTicks { get; set; }

    /// <summary>Capture time.</summary>
    public DateTimeOffset Start { get; set; }

    public int Width { get; set; }

    public int Height { get; set; }

    public double DisplayAspect { get; set; }

    public byte[]? Damage { get; set; }

    public int Bytes { get; set; }

    /// <summary>A JPEG for a preview, and <see cref="StillPacking"/> for a worst frame.</summary>
    public required byte[] Picture { get; set; }

    public static string PreviewId(long run, long frame) => $"{run}-{frame}";

    /// <summary>A worst frame's picture, which the caller disposes.</summary>
    public Frames.Frame Unpack()
    {
        var frame = StillPacking.Unpack(Picture);
        frame.PixelAspect = DisplayAspect * Height / Width;
        return frame;
    }

    internal sealed class Table : IEntityTypeConfiguration<EvidenceRow>
    {
        public void Configure(EntityTypeBuilder<EvidenceRow> builder)
        {
            builder.ToTable("evidence").BelongsToChannel();
            builder.HasIndex(row => new { row.RunId, row.TimeTicks });
            builder.HasIndex(row => new { row.Start, row.Bytes });
        }
    }
}
