using Framewatch.Server.Model;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Framewatch.Server.Storage;

/// <summary>Up to 50 frames of one run. The latest is written again as it fills.</summary>
internal sealed class SegmentRow : IRetained
{
    public long RunId { get; set; }

    public long FirstFrame { get; set; }

    public int ChannelId { get; set; }

    public DateTimeOffset Start { get; set; }

    public DateTimeOffset End { get; set; }

    public int Frames { get; set; }

    public int Missed { get; set; }

    public double? Plms { get; set; }

    public Health PlmsState { get; set; }

    public Health State { get; set; }

    public int MetricSetId { get; set; }

    public int Bytes { get; set; }

    /// <summary>See <see cref="SummaryPacking"/>.</summary>
    public required byte[] Summary { get; set; }

    /// <summary>See <see cref="FramePacking"/>. It is the last column, so that SQLite reads the others without it.</summary>
    public required byte[] Values { get; set; }

    public static SegmentRow Of(RunRow run, Segment segment, IReadOnlyList<StoredFrame> frames, int metricSet)
    {
        var row = new SegmentRow
        {
            RunId = run.Id,
            FirstFrame = segment.FirstFrame,
            ChannelId = run.ChannelId,
            Start = frames[0].Captured,
            End = frames[^1].Captured + frames[^1].Duration,
            Frames = segment.Frames,
            Missed = segment.Missed,
            Plms = segment.Plms,
            PlmsState = segment.PlmsState,
            State = segment.State,
            MetricSetId = metricSet,
            Summary = SummaryPacking.Pack(Storage.Summary.Of(frames).Values),
            Values = FramePacking.Pack(frames),
        };
        row.Bytes = SummaryPacking.RowOverhead + row.Summary.Length + row.Values.Length;
        return row;
    }

    internal sealed class Table : IEntityTypeConfiguration<SegmentRow>
    {
        public void Configure(EntityTypeBuilder<SegmentRow> builder)
        {
            builder.ToTable("segments").BelongsToChannel();
            builder.HasKey(row => new { row.RunId, row.FirstFrame });
            builder.HasIndex(row => new { row.ChannelId, row.Start });
            builder.HasIndex(row => new { row.Start, row.Bytes });
        }
    }
}
