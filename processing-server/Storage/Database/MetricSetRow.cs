using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Framewatch.Server.Storage;

internal sealed class MetricSetRow
{
    public int Id { get; set; }

    /// <summary>Separated by commas.</summary>
    public required string Names { get; set; }

    internal sealed class Table : IEntityTypeConfiguration<MetricSetRow>
    {
        public void Configure(EntityTypeBuilder<MetricSetRow> builder) => builder.ToTable("metric_sets");
    }
}
