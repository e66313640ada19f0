using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Framewatch.Server.Storage;

/// <summary>Who changed what.</summary>
internal sealed class ChangeRow
{
    public long Id { get; set; }

    public DateTimeOffset At { get; set; }

    public required string By { get; set; }

    public required string Subject { get; set; }

    public required string Name { get; set; }

    public required string Summary { get; set; }

    public string? Before { get; set; }

    public string? After { get; set; }

    internal sealed class Table : IEntityTypeConfiguration<ChangeRow>
    {
        public void Configure(EntityTypeBuilder<ChangeRow> builder)
        {
            builder.ToTable("changes");
            builder.Property(row => row.Subject).HasMaxLength(32);
            builder.Property(row => row.Name).HasMaxLength(128);
        }
    }
}
