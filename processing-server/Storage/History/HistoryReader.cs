using Framewatch.Server.Model;

namespace Framewatch.Server.Storage;

/// <summary>
/// Answers a history query from the finest store that it can read quickly: frames, then the segments' summaries, then
/// the roll-ups. No view reads more than some thousands of rows, however much is stored.
/// </summary>
internal sealed class HistoryReader(Database database, MetricSets metricSets, TimeProvider time)
{
    private const int MostSegmentsUnpacked = 1000;
    private const int MostSummaries = 6000;

    /// <summary>The segments that overlap a range: those that start in it, and the one before them if it reaches in.</summary>
    public static async Task<IQueryable<SegmentRow>> OverlappingAsync(
        FramewatchDb db, int channel, TimeRange range, CancellationToken cancel)
    {
        var segments = db.Set<SegmentRow>().Where(row => row.ChannelId == channel);
        var before = await segments.Where(row => row.Start < range.From).OrderByDescending(row => row.Start)
            .Select(row => new { row.Start, row.End }).FirstOrDefaultAsync(cancel);
        var from = before?.End > range.From ? before.Start : range.From;
        return segments.Where(row => row.Start >= from && row.Start <= range.To).OrderBy(row => row.Start);
    }

    public async Task<HistoryView> ReadAsync(string name, TimeRange range, int points, int[] metrics, CancellationToken cancel)
    {
        await using var db = database.Read();
        var channel = (await db.GetChannelAsync(name, cancel)).Id;
        var coverage = await Coverage.ReadAsync(db, channel, range, time.GetUtcNow(), cancel);
        var (buckets, frames) = await ReadAsync(db, channel, range, points, cancel);
        coverage.Colour(buckets);
        var view = frames is null ? buckets.ToView(metrics) : HistoryView.OfFrames(frames, metrics);
        return view with { Time = coverage.Account };
    }

    /// <summary>Gives single frames too, if there are no more of them than points.</summary>
    private async Task<(Buckets Buckets, List<StoredFrame>? Frames)> ReadAsync(
        FramewatchDb db, int channel, TimeRange range, int points, CancellationToken cancel)
    {
        var segments = await OverlappingAsync(db, channel, range, cancel);
        var starts = await segments.Select(row => row.Start).Take(MostSummaries + 1).ToListAsync(cancel);
        var expired = await HasLostFramesAsync(db, channel, range, cancel);
        var leastStep = Buckets.LeastStepMs(range, points);
        if (!expired && starts.Count <= MostSegmentsUnpacked)
        {
            return await FromFramesAsync(segments, range, points, cancel);
        }

        if (!expired && starts.Count <= MostSummaries && leastStep < RollupRow.Steps[0] * 1000)
        {
            // A bucket shorter than a segment would often be empty, and look like a gap.
            var usualSpan = starts.Zip(starts.Skip(1), (one, next) => next - one).Order().ElementAt(starts.Count / 2);
            var grain = (long)Math.Ceiling(Math.Round(usualSpan.TotalSeconds, 1));
            var summaries = segments.Select(row => new StoredSummary(row.Start, row.State, row.MetricSetId, row.Summary));
            return (await FromSummariesAsync(summaries, new Buckets(range, points, Math.Max(1, grain) * 1000), cancel), null);
        }

        var usable = RollupRow.Steps.Skip(expired ? 1 : 0)
            .Where(step => (range.To - range.From).TotalSeconds / step <= MostSummaries).ToList();
        var chosen = usable.LastOrDefault(step => step * 1000L <= leastStep, usable.FirstOrDefault(RollupRow.Steps[^1]));
        var first = RollupRow.StartOf(range.From, chosen);
        var rollups = db.Set<RollupRow>()
            .Where(row => row.ChannelId == channel && row.Step == chosen && row.Start >= first && row.Start <= range.To)
            .Select(row => new StoredSummary(row.Start, row.State, row.MetricSetId, row.Summary));
        return (await FromSummariesAsync(rollups, new Buckets(range, points, chosen * 1000L), cancel), null);
    }

    /// <summary>Whether retention has taken frames of the range, and with them the finest roll-up.</summary>
    private static async Task<bool> HasLostFramesAsync(FramewatchDb db, int channel, TimeRange range, CancellationToken cancel)
    {
        var minute = RollupRow.Steps[1];
        var oldest = await db.Set<SegmentRow>().Where(row => row.ChannelId == channel)
            .MinAsync(row => (DateTimeOffset?)row.Start, cancel);
        var from = RollupRow.StartOf(range.From, minute);
        var until = oldest?.AddSeconds(-minute) is { } before && before < range.To ? before : range.To;
        return await db.Set<RollupRow>()
            .AnyAsync(row => row.ChannelId == channel && row.Step == minute && row.Start >= from && row.Start <= until, cancel);
    }

    private async Task<(Buckets Buckets, List<StoredFrame>? Frames)> FromFramesAsync(
        IQueryable<SegmentRow> segments, TimeRange range, int points, CancellationToken cancel)
    {
        List<StoredFrame> few = [];
        var buckets = new Buckets(range, points, 1);
        foreach (var row in await segments.Select(row => new { row.MetricSetId, row.Values }).ToListAsync(cancel))
        {
            foreach (var frame in FramePacking.Unpack(row.Values, await metricSets.PlacesAsync(row.MetricSetId, cancel)))
            {
                if (range.Contains(frame.Captured))
                {
                    buckets.At(frame.Captured).Add(frame);
                    if (few.Count <= points)
                    {
                        few.Add(frame);
                    }
                }
            }
        }

        return (buckets, few.Count <= points ? [.. few.OrderBy(frame => frame.Captured)] : null);
    }

    private async Task<Buckets> FromSummariesAsync(IQueryable<StoredSummary> rows, Buckets buckets, CancellationToken cancel)
    {
        foreach (var row in await rows.ToListAsync(cancel))
        {
            buckets.At(row.Start).Add(row.State, row.Packed, await metricSets.PlacesAsync(row.MetricSet, cancel));
        }

        return buckets;
    }

    private sealed record StoredSummary(DateTimeOffset Start, Health State, int MetricSet, byte[] Packed);
}
