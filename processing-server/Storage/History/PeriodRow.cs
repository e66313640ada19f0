using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Framewatch.Server.Storage;

/// <summary>A <see cref="Period"/> as stored. A run's latest is written again as it grows.</summary>
internal sealed class PeriodRow : IRetained
{
    public long RunId { get; set; }

    public long Number { get; set; }

    public int ChannelId { get; set; }

    public TimeKind Kind { get; set; }

    public Health State { get; set; }

    public DateTimeOffset Start { get; set; }

    public DateTimeOffset End { get; set; }

    public long PauseTicks { get; set; }

    public int Bytes { get; set; } = SummaryPacking.RowOverhead;

    public static PeriodRow Of(RunRow run, Period period) => new()
    {
        RunId = run.Id,
        Number = period.Number,
        ChannelId = run.ChannelId,
        Kind = period.Kind,
        State = period.State,
        Start = period.Start,
        End = period.End,
        PauseTicks = period.Pauses.Ticks,
    };

    /// <summary>A channel's periods that meet a range, in order.</summary>
    public static IQueryable<PeriodRow> During(FramewatchDb db, int channel, DateTimeOffset from, DateTimeOffset to) =>
        db.Set<PeriodRow>().AsNoTracking().Where(row => row.ChannelId == channel && row.End >= from && row.Start <= to)
            .OrderBy(row => row.End);

    public Period ToPeriod() => new(Number, Kind, Start, End) { State = State, Pauses = new TimeSpan(PauseTicks) };

    internal sealed class Table : IEntityTypeConfiguration<PeriodRow>
    {
        public void Configure(EntityTypeBuilder<PeriodRow> builder)
        {
            builder.ToTable("periods").BelongsToChannel();
            builder.HasKey(row => new { row.RunId, row.Number });
            builder.HasIndex(row => new { row.ChannelId, row.End, row.Start });
            builder.HasIndex(row => new { row.Start, row.Bytes });
        }
    }
}
