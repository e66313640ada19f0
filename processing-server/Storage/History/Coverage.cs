using Framewatch.Server.Model;

namespace Framewatch.Server.Storage;

/// <summary>What became of the time in a range of one channel, and the colour that this gives a chart.</summary>
internal sealed class Coverage(TimeRange range)
{
    /// <summary>The newest results may not be stored yet, and that is no sign of a fault.</summary>
    private static readonly TimeSpan StoredWithin = TimeSpan.FromSeconds(10);

    private readonly double[] seconds = new double[Enum.GetValues<TimeKind>().Length];
    private readonly List<(DateTimeOffset Start, DateTimeOffset End, Health State, bool IsOutage)> breaks = [];
    private DateTimeOffset reached = range.From;

    /// <summary>Null where the range holds results of a release that kept no account of time.</summary>
    public TimeAccount? Account { get; private set; }

    public static async Task<Coverage> ReadAsync(
        FramewatchDb db, int channel, TimeRange range, DateTimeOffset now, CancellationToken cancel)
    {
        var coverage = new Coverage(range);
        var first = await db.Set<PeriodRow>().Where(row => row.ChannelId == channel).OrderBy(row => row.End)
            .Select(row => (DateTimeOffset?)row.Start).FirstOrDefaultAsync(cancel) ?? DateTimeOffset.MaxValue;
        await foreach (var row in PeriodRow.During(db, channel, range.From, range.To).AsAsyncEnumerable()
            .WithCancellation(cancel))
        {
            coverage.Add(row.ToPeriod(), first);
        }

        var known = range.To < now - StoredWithin ? range.To : now - StoredWithin;
        if (first < known && coverage.reached < known)
        {
            coverage.breaks.Add((coverage.reached, range.To, Health.Unknown, false));
        }

        coverage.seconds[(int)TimeKind.Unscheduled] += (range.To - coverage.reached).TotalSeconds;
        var hasOlder = first > range.From && await HasResultsAsync(db, channel, range.From, Earlier(first, range.To), cancel);
        coverage.Account = hasOlder ? null : TimeAccount.Of(kind => coverage.seconds[(int)kind]);
        return coverage;
    }

    /// <summary>A bucket is green only if all of it was analysed. One that has an outage and no frame gets a point too.</summary>
    public void Colour(Buckets buckets)
    {
        foreach (var (start, end, state, isOutage) in breaks)
        {
            buckets.Worsen(start, end, state, addsPoints: isOutage);
        }
    }

    private static DateTimeOffset Earlier(DateTimeOffset one, DateTimeOffset other) => one < other ? one : other;

    /// <summary>By the roll-ups that lie wholly before <paramref name="to"/>, and by the segments.</summary>
    private static async Task<bool> HasResultsAsync(
        FramewatchDb db, int channel, DateTimeOffset from, DateTimeOffset to, CancellationToken cancel)
    {
        var hour = RollupRow.Steps[^1];
        var (firstHour, lastHour) = (RollupRow.StartOf(from, hour), to.AddSeconds(-hour));
        var segments = await HistoryReader.OverlappingAsync(db, channel, new TimeRange(from, to), cancel);
        return await segments.AnyAsync(row => row.Start < to, cancel) || await db.Set<RollupRow>().AnyAsync(
            row => row.ChannelId == channel && row.Step == hour && row.Start >= firstHour && row.Start <= lastHour, cancel);
    }

    /// <summary>Two runs can overlap a little, as their nodes' clocks differ. No moment is counted twice.</summary>
    private void Add(Period period, DateTimeOffset first)
    {
        var start = period.Start > reached ? period.Start : reached;
        var end = Earlier(period.End, range.To);
        if (start > reached)
        {
            // Before its first period a channel did not exist, so that time does not spoil the colour of its first bucket.
            seconds[(int)TimeKind.Unscheduled] += (start - reached).TotalSeconds;
            if (start > first)
            {
                breaks.Add((reached, start, Health.Unknown, false));
            }
        }

        if (end > start)
        {
            var pauses = (period.Pauses * ((end - start) / (period.End - period.Start))).TotalSeconds;
            seconds[(int)period.Kind] += (end - start).TotalSeconds - pauses;
            seconds[(int)TimeKind.Outage] += pauses;
        }

        if (period.Kind != TimeKind.Analyzed)
        {
            breaks.Add((start, end, period.State, period.Kind == TimeKind.Outage));
        }

        reached = end > start ? end : start;
    }
}
