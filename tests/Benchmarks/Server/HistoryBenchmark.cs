using System.CommandLine;
using System.Diagnostics;
using Framewatch.Analysis;
using Framewatch.Harness;
using Framewatch.Server;
using Microsoft.EntityFrameworkCore;

namespace Framewatch.Benchmarks;

/// <summary>Times history views over HTTP, with every metric, on a database that holds a month of 16 channels.</summary>
internal static class HistoryBenchmark
{
    private const int Channels = 16;
    private const int Rounds = 5;

    private static readonly TimeSpan[] Ranges =
    [
        TimeSpan.FromSeconds(30), TimeSpan.FromMinutes(5), TimeSpan.FromMinutes(30), TimeSpan.FromHours(1), TimeSpan.FromHours(3),
        TimeSpan.FromHours(6), TimeSpan.FromDays(1), TimeSpan.FromDays(4), TimeSpan.FromDays(7), TimeSpan.FromDays(30),
    ];

    public static Command Command()
    {
        var engine = new Argument<Engine>("database") { Description = "PostgreSQL is found through FRAMEWATCH_TEST_POSTGRES." };
        var days = new Option<int>("--days") { Description = "Days of roll-ups.", DefaultValueFactory = _ => 30 };
        var hours = new Option<int>("--hours") { Description = "Hours of per-frame values.", DefaultValueFactory = _ => 6 };
        var command = new Command("history", "Times history views, from a month down to single frames.") { engine, days, hours };
        command.SetAction(async (call, _) =>
        {
            await using var filler = await TestServer.StartAsync(call.GetValue(engine));
            var end = DateTimeOffset.UtcNow;
            await FillAsync(filler, end, TimeSpan.FromDays(call.GetValue(days)), TimeSpan.FromHours(call.GetValue(hours)));
            await filler.StopAsync();
            await using var server = await ServerProcess.StartAsync(filler.Database);
            await MeasureAsync(server.Api, end);
        });
        return command;
    }

    private static async Task MeasureAsync(Api api, DateTimeOffset end)
    {
        var asked = 0;
        async Task<(double Ms, string Body)> TimeAsync(TimeSpan range, int points)
        {
            // Each request takes the next channel, so none finds its rows in the database's own cache from the one before.
            var query = $"from={Api.Time(end - range)}&to={Api.Time(end)}&points={points}";
            var clock = Stopwatch.StartNew();
            var body = await api.Http.GetByteArrayAsync($"channels/channel-{asked++ % Channels}/history?{query}");
            return (clock.Elapsed.TotalMilliseconds, System.Text.Encoding.UTF8.GetString(body));
        }

        // As the page does before it asks for any history.
        await api.ItemsAsync("channels");
        Console.WriteLine(
            $"The first request after the start, which compiles the queries: {(await TimeAsync(Ranges[^1], 1000)).Ms:0} ms.");
        MarkdownTable.Start("Range", "Step", "Points", "Median", "Slowest", "With 5,000 points asked: median", "slowest");
        foreach (var range in Ranges)
        {
            List<(double Ms, string Body)> usual = [], most = [];
            for (var round = 0; round < Rounds; round++)
            {
                usual.Add(await TimeAsync(range, 1000));
                most.Add(await TimeAsync(range, ApiLimits.MaxHistoryPoints));
            }

            var view = System.Text.Json.Nodes.JsonNode.Parse(usual[0].Body)!;
            var step = TimeSpan.FromMilliseconds((long)view["step_ms"]!);
            MarkdownTable.Row(
            [
                Settings.UserValue.Format(range), step == TimeSpan.Zero ? "each frame" : Settings.UserValue.Format(step),
                $"{view["t"]!.AsArray().Count}",
                .. new[] { usual, most }.Select(times => times.Select(time => time.Ms).Order().ToList())
                    .SelectMany(times => new[] { $"{times[Rounds / 2]:0} ms", $"{times[^1]:0} ms" }),
            ]);
        }
    }

    /// <summary>Writes one channel, and copies it to the others in order of time, as live channels interleave.</summary>
    private static async Task FillAsync(TestServer server, DateTimeOffset end, TimeSpan rollups, TimeSpan frames)
    {
        // Every value is noise, which compresses worse and prints longer than real ones do.
        var random = new Random(1);
        var noise = Enumerable.Range(0, 1009)
            .Select(_ => Metrics.All.Select(_ => MathF.Round(100 * random.NextSingle(), 4)).ToArray()).ToArray();
        (Health, float[]) Measure(long frame) => (Health.Green, noise[frame % noise.Length]);

        var model = await StoredHistory.CreateAsync(server, "model");
        await model.AddFramesAsync(end - frames, (int)(frames.TotalSeconds / 2), Measure);
        foreach (var step in RollupRow.Steps)
        {
            var kept = step == RollupRow.Steps[0] ? frames : rollups;
            await model.AddRollupsAsync(
                step, end - kept, end, _ => [random.Next(1000), random.Next(1000), random.Next(1000)], Measure);
        }

        for (var channel = 0; channel < Channels; channel++)
        {
            await StoredHistory.CreateAsync(server, $"channel-{channel}");
        }

        await using var db = server.Get<Database>().Read();
        db.Database.SetCommandTimeout(TimeSpan.FromMinutes(20));
        var source = model.Run.ChannelId;
        await db.Database.ExecuteSqlAsync($"""
            INSERT INTO segments (run_id, first_frame, channel_id, start, "end", frames, missed, plms, plms_state,
                state, metric_set_id, bytes, summary, "values")
            SELECT r.id, s.first_frame, r.channel_id, s.start, s."end", s.frames, s.missed, s.plms, s.plms_state,
                s.state, s.metric_set_id, s.bytes, s.summary, s."values"
            FROM segments s CROSS JOIN runs r WHERE s.channel_id = {source} AND r.channel_id <> {source} ORDER BY s.start
            """);
        await db.Database.ExecuteSqlAsync($"""
            INSERT INTO rollups (channel_id, step, start, state, metric_set_id, bytes, summary)
            SELECT r.channel_id, s.step, s.start, s.state, s.metric_set_id, s.bytes, s.summary
            FROM rollups s CROSS JOIN runs r WHERE s.channel_id = {source} AND r.channel_id <> {source} ORDER BY s.step, s.start
            """);
        if (server.Get<Database>().Shared)
        {
            // As PostgreSQL's own maintenance would have, long before a month was stored.
            await db.Database.ExecuteSqlRawAsync("VACUUM ANALYZE");
            await db.Database.ExecuteSqlRawAsync("CHECKPOINT");
        }

        Console.WriteLine(
            $"{await db.Set<SegmentRow>().CountAsync():N0} segments "
            + $"and {await db.Set<RollupRow>().CountAsync():N0} roll-ups of {Metrics.All.Count} metrics.");
    }
}
