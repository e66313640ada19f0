using System.Text.Json;
using System.Text.Json.Nodes;
using Framewatch.Analysis;
using Framewatch.Server;
using Microsoft.EntityFrameworkCore;

namespace Framewatch.EndToEndTests;

public sealed class HistoryTests
{
    private static readonly DateTimeOffset Start = RollupRow.StartOf(DateTimeOffset.UtcNow.AddHours(-5), 3600).AddSeconds(-4);

    [Theory]
    [InlineData(Engine.Sqlite)]
    [InlineData(Engine.Postgres)]
    public async Task Roll_ups_count_each_frame_once_and_a_spike_shows_after_its_frames_are_gone(Engine engine)
    {
        var footage = new Footage { Black = (137, 138) };
        await using var server = await TestServer.StartAsync(engine);
        await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news");
        await node.SendAsync(footage, 0, 300, Start);
        await node.CloseAsync();
        var black = (await footage.AnalyzeAsync(300)).Select(result => result["black"]).ToList();

        var exact = await HistoryAsync(server, Start.AddSeconds(1), Start.AddSeconds(6), 1000);
        Assert.Equal(0, (int)exact["step_ms"]!);
        Assert.Equal(Enumerable.Range(25, 126), exact["frame"]!.AsArray().Select(frame => (int)frame!));
        Assert.Equal(black[25..151], Column(exact, "mean"));
        Assert.Equal(Start.AddSeconds(1).ToUnixTimeMilliseconds(), (long)exact["t"]![0]!);

        await server.Get<Database>().WriteAsync(db => db.Set<SegmentRow>().ExecuteDeleteAsync(), default);
        foreach (var (days, step) in new[] { (0.01, 60_000), (30, 3_600_000) })
        {
            // The first hundred frames lie before the hour, and the others after it.
            var rolled = await HistoryAsync(server, Start.AddDays(-days), Start.AddMinutes(1), 800);
            Assert.Equal(step, (int)rolled["step_ms"]!);
            Assert.Equal([black[..100].Max(), black[137]], Column(rolled, "max"));
            Assert.Equal(black[100..].Average()!.Value, Column(rolled, "mean")[1]!.Value, 0.0001);
        }

        await using var read = server.Get<Database>().Read();
        var counts = (await read.Set<RollupRow>().ToListAsync())
            .GroupBy(row => row.Step, row => SummaryPacking.Read(row.Summary, Metrics.IndexOf("black")).Count);
        Assert.Equal([300, 300, 300, 300], counts.Select(step => step.Sum()));
    }

    [Theory]
    [InlineData(Engine.Sqlite)]
    [InlineData(Engine.Postgres)]
    public async Task A_one_frame_spike_shows_at_every_zoom(Engine engine)
    {
        const int Spike = 31_234, Segments = 1200;
        await using var server = await TestServer.StartAsync(engine);
        var history = await StoredHistory.CreateAsync(server, "news");
        static (Health, float[]) Measure(long frame) =>
            (frame == Spike ? Health.Red : Health.Green, [.. Metrics.All.Select(_ => frame == Spike ? 9f : 1f)]);
        await history.AddFramesAsync(Start, Segments, Measure);
        var at = Start.AddMilliseconds(40 * Spike);
        foreach (var step in RollupRow.Steps)
        {
            await history.AddRollupsAsync(
                step, Start, Start.AddSeconds(2 * Segments), start => start == RollupRow.StartOf(at, step) ? [0, Spike] : [0],
                Measure);
        }

        (int Seconds, int Points)[] asks =
            [(30, 100), (900, 1000), (1100, 1000), (1100, 2), (3600, 1), (40_000, 500), (200_000, 5000), (17_000_000, 1000)];
        foreach (var (seconds, points) in asks)
        {
            var view = await HistoryAsync(server, at.AddSeconds(-seconds), at.AddSeconds(seconds), points);
            var (times, greatest) = (view["t"]!.AsArray().Select(time => (long)time!).ToList(), Column(view, "max"));
            var spike = greatest.IndexOf(9);
            Assert.InRange(times.Count, 1, points);
            Assert.Equal(times.Order().Distinct(), times);
            Assert.Equal(times.Count - 1, greatest.Count(value => value == 1));
            Assert.InRange(at.ToUnixTimeMilliseconds() - times[spike], 0, (long)view["step_ms"]!);
            Assert.Equal(("red", 1), ((string)view["state"]![spike]!, Column(view, "min")[spike]));
        }

        var range = $"?from={Api.Time(Start.AddSeconds(1))}&to={Api.Time(Start.AddSeconds(301))}";
        Assert.Equal(
            Enumerable.Range(25, 7501).Select(frame => $"{frame}"),
            (await server.Api.FramesAsync("news", range))[1..].Select(line => line.Split(',')[0]));
        var page = await server.Api.GetAsync($"channels/news/segments{range}&limit=100");
        Assert.Equal(51, (await server.Api.ItemsAsync($"channels/news/segments{range}&cursor={page["next_cursor"]}")).Length);
    }

    [Fact]
    public async Task Rows_of_a_release_with_other_metrics_still_read()
    {
        await using var server = await TestServer.StartAsync();
        var run = (await StoredHistory.CreateAsync(server, "news")).Run;
        await server.Get<Database>().WriteAsync(
            async db =>
            {
                var set = db.Add(new MetricSetRow { Names = "retired,black,plm" }).Entity;
                await db.SaveChangesAsync();
                var frame = new StoredFrame(0, TimeSpan.Zero, TimeSpan.FromMilliseconds(40), Start, Health.Green, [5, 0.25f, 77]);
                var (values, summary) = (
                    FramePacking.Pack([frame]),
                    SummaryPacking.Pack([.. frame.Values.Select(value => default(Statistics).With(value))]));
                db.Add(
                    new SegmentRow
                    {
                        RunId = run.Id,
                        ChannelId = run.ChannelId,
                        Start = Start,
                        End = Start,
                        MetricSetId = set.Id,
                        Summary = summary,
                        Values = values,
                    });
                db.Add(
                    new RollupRow
                    {
                        ChannelId = run.ChannelId,
                        Step = 3600,
                        Start = RollupRow.StartOf(Start, 3600).AddDays(-20),
                        MetricSetId = set.Id,
                        Summary = summary,
                    });
                db.Add(
                    new RollupRow
                    {
                        ChannelId = run.ChannelId,
                        Step = 60,
                        Start = RollupRow.StartOf(Start, 3600).AddDays(-20),
                        MetricSetId = set.Id,
                        Summary = summary,
                    });
            },
            default);

        var table = await server.Api.FramesAsync("news");
        var cells = table[0].Split(',').Zip(table[1].Split(',')).Where(cell => cell.Second.Length > 0).Order();
        Assert.Equal([("black", "0.25"), ("frame", "0"), ("plm", "77"), ("time_s", "0")], cells);
        Assert.Equal([0.25], Column(await HistoryAsync(server, Start.AddDays(-30), Start, 500), "mean"));
    }

    [Fact]
    public void Series_read_back_as_the_very_values_that_were_stored()
    {
        var random = new Random(3);
        float?[] values =
        [
            null, 0, -0.0001f, 511.9999f, float.MinValue,
            .. Enumerable.Range(0, 20_000)
                .Select(at => (float)Math.Round((random.NextDouble() - 0.3) * Math.Pow(10, at % 9 - 2), 4)),
        ];
        Assert.Equal(values, JsonSerializer.Deserialize<float?[]>(JsonSerializer.Serialize(values, ApiJson.Options)));
        Assert.Equal("[]", JsonSerializer.Serialize(Array.Empty<float?>(), ApiJson.Options));
    }

    private static Task<JsonNode> HistoryAsync(TestServer server, DateTimeOffset from, DateTimeOffset to, int points) =>
        server.Api.GetAsync($"channels/news/history?from={Api.Time(from)}&to={Api.Time(to)}&points={points}&metrics=black");

    private static List<double?> Column(JsonNode history, string name) =>
        [.. history["series"]!["black"]![name]!.AsArray().Select(value => (double?)value)];
}
