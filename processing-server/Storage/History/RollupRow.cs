using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Framewatch.Server.Storage;

/// <summary>Each metric's least, mean and greatest value, and the worst state, over one step of time.</summary>
internal sealed class RollupRow : IRetained
{
    /// <summary>The steps that are kept, in seconds. The first is kept only as long as the frames.</summary>
    public static readonly int[] Steps = [10, 60, 600, 3600];

    public int ChannelId { get; set; }

    public int Step { get; set; }

    public DateTimeOffset Start { get; set; }

    public Health State { get; set; }

    public int MetricSetId { get; set; }

    public int Bytes { get; set; }

    /// <summary>See <see cref="SummaryPacking"/>.</summary>
    public byte[] Summary { get; set; } = [];

    public static DateTimeOffset StartOf(DateTimeOffset time, int step) =>
        DateTimeOffset.FromUnixTimeSeconds(time.ToUnixTimeSeconds() / step * step);

    public void Store(Summary summary, int metricSet)
    {
        State = summary.State;
        MetricSetId = metricSet;
        Summary = SummaryPacking.Pack(summary.Values);
        Bytes = SummaryPacking.RowOverhead + Summary.Length;
    }

    internal sealed class Table : IEntityTypeConfiguration<RollupRow>
    {
        public void Configure(EntityTypeBuilder<RollupRow> builder)
        {
            builder.ToTable("rollups").BelongsToChannel();
            builder.HasKey(row => new { row.ChannelId, row.Step, row.Start });
            builder.HasIndex(row => new { row.Step, row.Start, row.Bytes });
        }
    }
}
