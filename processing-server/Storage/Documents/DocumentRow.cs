using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Framewatch.Server.Storage;

/// <summary>Something that a user saved under a name: a layout, a group, a profile or a channel's settings.</summary>
internal sealed class DocumentRow
{
    public required string Kind { get; set; }

    public required string Name { get; set; }

    public required string Body { get; set; }

    public int Version { get; set; }

    public DateTimeOffset UpdatedAt { get; set; }

    internal sealed class Table : IEntityTypeConfiguration<DocumentRow>
    {
        public void Configure(EntityTypeBuilder<DocumentRow> builder)
        {
            builder.ToTable("documents").HasKey(row => new { row.Kind, row.Name });
            builder.Property(row => row.Kind).HasMaxLength(32);
            builder.Property(row => row.Name).HasMaxLength(128);
            builder.Property(row => row.Version).IsConcurrencyToken();
        }
    }
}
