using Framewatch.Analysis;
using Framewatch.Server;

namespace Framewatch.Harness;

/// <summary>Writes made-up history straight into a server's database, in the rows that a channel would have left.</summary>
internal sealed class StoredHistory(Database database, RunRow run, int metricSet)
{
    private static readonly TimeSpan FrameTime = TimeSpan.FromMilliseconds(40);

    public RunRow Run => run;

    public static async Task<StoredHistory> CreateAsync(TestServer server, string channel)
    {
        var database = server.Get<Database>();
        var run = await database.WriteAsync(
            async db =>
            {
                var row = db.Add(new ChannelRow { Name = channel, SeenAt = DateTimeOffset.UtcNow }).Entity;
                await db.SaveChangesAsync();
                var added = db.Add(
                    new RunRow { ChannelId = row.Id, Key = Guid.NewGuid(), Node = "bench", StartedAt = row.SeenAt }).Entity;
                await db.SaveChangesAsync();
                row.RunId = added.Id;
                return added;
            },
            default);
        return new StoredHistory(database, run, await server.Get<MetricSets>().CurrentAsync(default));
    }

    /// <summary>
    /// Segments of frames at 25 a second, whose state and values <paramref name="measure"/> gives by frame number.
    /// </summary>
    public async Task AddFramesAsync(DateTimeOffset start, int segments, Func<long, (Health State, float[] Values)> measure)
    {
        var rows = Enumerable.Range(0, segments).Select(index =>
        {
            List<StoredFrame> frames =
            [
                .. Enumerable.Range(index * Segment.Length, Segment.Length).Select(number => At(start, number, measure)),
            ];
            var segment = new Segment(frames[0].Number, frames.Count, 0, 0, Health.Green, frames.Max(frame => frame.State));
            return SegmentRow.Of(run, segment, frames, metricSet);
        });
        await AddAsync(rows);
    }

    /// <summary>Roll-ups of one step, each over the frames that <paramref name="sample"/> numbers for its start.</summary>
    public Task AddRollupsAsync(
        int step, DateTimeOffset from, DateTimeOffset to, Func<DateTimeOffset, IEnumerable<long>> sample,
        Func<long, (Health State, float[] Values)> measure)
    {
        var first = RollupRow.StartOf(from, step);
        return AddAsync(Enumerable.Range(0, (int)Math.Ceiling((to - first).TotalSeconds / step)).Select(index =>
        {
            var (row, summary) = (
                new RollupRow { ChannelId = run.ChannelId, Step = step, Start = first.AddSeconds((long)index * step) },
                new Summary());
            foreach (var number in sample(row.Start))
            {
                summary.Add(At(from, number, measure));
            }

            row.Store(summary, metricSet);
            return row;
        }));
    }

    private static StoredFrame At(DateTimeOffset start, long number, Func<long, (Health State, float[] Values)> measure)
    {
        var (state, values) = measure(number);
        return new StoredFrame(number, number * FrameTime, FrameTime, start + (number * FrameTime), state, values);
    }

    private async Task AddAsync(IEnumerable<object> rows)
    {
        foreach (var some in rows.Chunk(2000))
        {
            await database.WriteAsync(db => db.AddRangeAsync(some), default);
        }
    }
}
