using System.Text.Json;
using System.Text.Json.Nodes;
using Framewatch.Analysis;
using Framewatch.Protos;
using Framewatch.Server;
using Microsoft.EntityFrameworkCore;

namespace Framewatch.EndToEndTests.Coverage;

/// <summary>The account of time through the node protocol, the database and the API.</summary>
public sealed class StoredAccountTests
{
    private static readonly Footage Moving = new(64, 48);

    // Half past, so that no run of a few minutes straddles a bucket of the long charts by chance.
    private readonly DateTimeOffset start = RollupRow.StartOf(DateTimeOffset.UtcNow.AddHours(-5), 3600).AddMinutes(30);

    [Theory]
    [InlineData(Engine.Sqlite, 1)]
    [InlineData(Engine.Postgres, 2)]
    public async Task Verdicts_and_charts_account_for_every_moment(Engine engine, int seed)
    {
        await using var server = await TestServer.StartAsync(engine);
        await server.Api.WatchOnlyAsync("no_video");
        var day = new Mishaps(seed, count: 8);
        await PlayAsync(server, day.Episodes);

        var windows = day.Windows(more: 6);
        List<string> runs = [];
        foreach (var (from, length) in windows)
        {
            runs.Add(await server.Api.StartRunAsync("box", start + Mishaps.TimeOf(from), Mishaps.TimeOf(length).TotalSeconds));
        }

        foreach (var ((from, length), run) in windows.Zip(runs))
        {
            var (truth, seconds) = (day.AccountOf(from, length), Mishaps.TimeOf(length).TotalSeconds);
            var judged = await server.Api.JudgedAsync(run);
            var history = await HistoryAsync(server, start + Mishaps.TimeOf(from), start + Mishaps.TimeOf(from + length), 10);
            var chart = await server.Api.GetAsync($"{run}/chart");

            // The correction of a wrong clock is late by the link's least delay.
            Mishaps.AssertSame(truth, AccountIn(judged["findings"]!["box"]!), seconds, within: 1);
            Mishaps.AssertSame(truth, AccountIn(history), seconds, within: 1);
            var unseen = truth.OutageS + truth.GapS + truth.UnscheduledS;
            Assert.True(unseen < 1 || (string?)judged["verdict"] != "passed", $"{truth}: {judged["summary"]}");
            Assert.True(truth.AnalyzedS > 0 || chart["state"]!.AsArray().Count(state => $"{state}" == "green") < 10, $"{chart}");
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    public async Task A_long_chart_shows_a_node_that_was_away_and_a_short_outage(int days)
    {
        await using var server = await TestServer.StartAsync();
        await server.Api.WatchOnlyAsync("no_video");
        await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "box", unpaced: false);
        var sender = new Sender(node, start, TimeSpan.FromSeconds(10));
        await sender.FramesAsync(400);
        await node.CloseAsync();

        await using var again = await ScriptedNode.ConnectAsync(server.GrpcAddress, "box", unpaced: false);
        var away = sender.Now;
        sender = new Sender(again, away.AddMinutes(4), TimeSpan.FromSeconds(10));
        await sender.FramesAsync(400);
        var outage = sender.Now;
        await sender.OutageAsync(TimeSpan.FromSeconds(21));
        await sender.FramesAsync(400);
        await again.CloseAsync();

        var now = DateTimeOffset.UtcNow;
        var history = await HistoryAsync(server, now.AddDays(-days), now, 600);

        string? StateAt(DateTimeOffset time) => history["t"]!.AsArray().Zip(history["state"]!.AsArray())
            .Where(point => time.ToUnixTimeMilliseconds() - (double)point.First! is >= 0 and var into
                && into < (long)history["step_ms"]!)
            .Select(point => (string?)point.Second).SingleOrDefault();
        Assert.Equal(
            ["green", "unknown", "green", "red", "green"],
            new[] { start.AddMinutes(30), away.AddSeconds(-1), away.AddMinutes(35), outage, outage.AddMinutes(35) }
                .Select(StateAt));
        Mishaps.AssertSame(new TimeAccount(12_000, 21, 0, (days * 86_400) - 12_021), AccountIn(history), days * 86_400, 0.01);
    }

    [Fact]
    public async Task An_outage_does_not_pass_because_its_alarm_is_switched_off()
    {
        await using var server = await TestServer.StartAsync();
        await server.Api.WatchOnlyAsync("black");
        await PlayAsync(
            server,
            [
                new(Happening.Frames, 0, 50, default), new(Happening.Outage, 50, 100, default),
                new(Happening.Frames, 150, 50, default),
            ]);

        var judged = await server.Api.JudgedAsync(await server.Api.StartRunAsync("box", start.AddSeconds(1), 6));

        Assert.Equal("error", (string?)judged["verdict"]);
        Assert.Contains("its source gave no picture", (string?)judged["summary"]);
    }

    [Fact]
    public async Task A_capture_device_that_fails_raises_no_alarm_and_passes_no_run()
    {
        await using var server = await TestServer.StartAsync();
        await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "box", unpaced: false);
        var sender = new Sender(node, node.Now.AddSeconds(-20), Mishaps.TimeOf(1));
        await sender.FramesAsync(25);
        await sender.ReportAsync(SourceState.DeviceFailed);

        var channel = await server.Api.ChannelAsync("box", seen => $"{seen["reason"]}".Contains("capture device"));

        Assert.Equal("unknown", (string?)channel["state"]);
        await Wait.ForAsync(
            () => HistoryAsync(server, sender.Now, sender.Now.AddSeconds(10), 10), history => AccountIn(history).GapS > 9);
        Assert.Empty(await server.Api.ItemsAsync("alarms?kind=no_video"));
    }

    private static TimeAccount AccountIn(JsonNode parent) => parent["time"].Deserialize<TimeAccount>(ApiJson.Options)!;

    private static Task<JsonNode> HistoryAsync(TestServer server, DateTimeOffset from, DateTimeOffset to, int points) =>
        server.Api.GetAsync($"channels/box/history?from={Api.Time(from)}&to={Api.Time(to)}&points={points}&metrics=black");

    private async Task PlayAsync(TestServer server, List<Episode> episodes)
    {
        var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "box", unpaced: false);
        var sender = new Sender(node, start, Mishaps.TimeOf(1));
        foreach (var episode in episodes)
        {
            var length = Mishaps.TimeOf(episode.Length);
            switch (episode.What)
            {
                case Happening.Frames:
                    await sender.FramesAsync(episode.Length);
                    break;
                case Happening.Drop:
                    await sender.DropAsync(episode.Length);
                    break;
                case Happening.Outage:
                    await sender.OutageAsync(length);
                    break;
                case Happening.Pause or Happening.Rest:
                    (sender.Now, sender.HasRested) = (sender.Now + length, episode.What == Happening.Rest);
                    break;
                case Happening.Restart:
                    await node.CloseAsync();
                    await node.DisposeAsync();
                    node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "box", unpaced: false);
                    sender = new Sender(node, sender.Now + length, Mishaps.TimeOf(1));
                    break;
                case Happening.ClockStep:
                    // The server must be idle, or the heartbeat would wait behind frames and seem to come from a slow clock.
                    await node.AcknowledgedAsync(sender.Number);
                    await node.StepClockAsync(sender.ClockError = episode.ClockError);
                    break;
            }
        }

        await node.CloseAsync();
        await node.DisposeAsync();
        await server.Get<Database>().WriteAsync(
            db => db.Set<RunRow>().ExecuteUpdateAsync(set => set.SetProperty(run => run.ClockOffsetUs, 0)), default);
    }

    /// <summary>Sends one capture run as fast as it goes, with the times that it would have had live.</summary>
    private sealed class Sender(ScriptedNode node, DateTimeOffset start, TimeSpan frameTime)
    {
        private TimeSpan media;

        public DateTimeOffset Now { get; set; } = start;

        public TimeSpan ClockError { get; set; }

        public bool HasRested { get; set; }

        public long Number { get; private set; }

        private long Reading => Wire.ToMicroseconds(Now + ClockError);

        public async Task FramesAsync(int count)
        {
            for (var sent = 0; sent < count; sent++)
            {
                var frame = Moving.Paint(Number++);
                (frame.Time, frame.Duration) = (media, frameTime);
                var message = node.Pack(frame, Now + ClockError);
                (message.FollowsRest, HasRested) = (HasRested, false);
                await node.SendAsync(new NodeMessage { Frame = message });
                Pass(frameTime);
            }
        }

        public Task DropAsync(int count)
        {
            var gap = new Gap { FirstFrame = Number, Frames = count, Cause = GapCause.Device, StartUtcUs = Reading };
            Pass(count * frameTime);
            (gap.EndUtcUs, Number) = (Reading, Number + count);
            return node.SendAsync(new NodeMessage { Gap = gap });
        }

        /// <summary>The heartbeat says that more waits, or the server would take the outage to last until now.</summary>
        public async Task OutageAsync(TimeSpan length)
        {
            await node.FallSilentAsync();
            await node.SendAsync(
                new NodeMessage { Heartbeat = new() { ClockUtcUs = Wire.ToMicroseconds(node.Now), BacklogFrames = 1 } });
            await ReportAsync(SourceState.Stalled);
            Pass(length);
            await ReportAsync(SourceState.Reopened);
        }

        public Task ReportAsync(SourceState state) =>
            node.SendAsync(new NodeMessage { Status = new() { State = state, SinceUtcUs = Reading } });

        private void Pass(TimeSpan time) => (Now, media) = (Now + time, media + time);
    }
}
