using Framewatch.Analysis;
using Framewatch.Protos;
using Framewatch.Server;
using Microsoft.EntityFrameworkCore;

namespace Framewatch.EndToEndTests;

public sealed class IngestTests
{
    private static readonly Footage Blackout = new() { Black = (60, 170) };

    [Theory]
    [InlineData(Engine.Sqlite)]
    [InlineData(Engine.Postgres)]
    public async Task A_broken_stream_resumes_with_the_values_of_an_unbroken_one(Engine engine)
    {
        await using var server = await TestServer.StartAsync(engine);
        var run = Guid.NewGuid();
        await using (var cut = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news", run))
        {
            await cut.SendAsync(Blackout, 0, 112);
            await cut.AcknowledgedAsync(70);
        }

        // The node goes back further than it must, and what it repeats is stored only once.
        await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news", run);
        Assert.InRange(node.ResumeAt, 70, 112);
        await node.SendAsync(Blackout, 50, 230);
        await node.CloseAsync();

        Assert.Equal(await Blackout.TableAsync(230), await server.Api.FramesAsync("news"));
        var channel = await server.Api.GetAsync("channels/news");
        Assert.Equal(
            (230, 0, 230 * 160 * 96 * 3 / 2),
            ((int)channel["frames_analyzed"]!, (int)channel["frames_missed"]!, (int)channel["bytes_raw"]!));
        Assert.Equal(("unknown", false), ((string)channel["state"]!, (bool)channel["connected"]!));
        Assert.Equal(
            [50, 50, 50, 50, 30],
            (await server.Api.ItemsAsync("channels/news/segments")).Select(segment => (int)segment["frames"]!));
    }

    [Theory]
    [InlineData(Engine.Sqlite, 70)]
    [InlineData(Engine.Postgres, 95)]
    public async Task An_alarm_that_is_pending_or_open_at_a_restart_stays_one_alarm(Engine engine, int restartAt)
    {
        await using var server = await TestServer.StartAsync(engine);
        await server.Api.IgnoreContextAsync();
        await using var first = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news");
        await first.SendAsync(Blackout, 0, restartAt);
        await server.Api.ChannelAsync("news", channel => (int)channel["frames_analyzed"]! == restartAt);

        // A stop stores what has been analysed, and says so.
        await server.RestartAsync();
        Assert.Equal(Grpc.Core.StatusCode.Unavailable, (await first.EndingAsync()).StatusCode);
        Assert.Equal(restartAt, first.Acknowledged);
        Assert.Equal("unknown", (string?)(await server.Api.GetAsync("channels/news"))["state"]);

        await using var second = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news", first.Run);
        Assert.Equal(restartAt, second.ResumeAt);
        await second.SendAsync(Blackout, 0, 230);
        await second.CloseAsync();

        Assert.Equal(await Blackout.TableAsync(230), await server.Api.FramesAsync("news"));
        var alarm = Assert.Single(await server.Api.ItemsAsync("alarms?kind=black"));
        Assert.Equal(("red", 60, 169), ((string)alarm["severity"]!, (int)alarm["first_frame"]!, (int)alarm["last_frame"]!));
        Assert.NotNull(alarm["ended_at"]);
    }

    [Theory]
    [InlineData(Engine.Sqlite)]
    [InlineData(Engine.Postgres)]
    public async Task Restarts_split_no_freeze_with_a_raised_threshold_and_restart_neither_flicker_nor_loudness(Engine engine)
    {
        var tone = Enumerable.Range(0, 1920).Select(at => (short)(8000 * Math.Sin(at * Math.PI / 24))).ToArray();
        var footage = new Footage { Frozen = (20, 220), Flicker = (230, 300), Sound = new(48_000, 1, tone) };
        await using var server = await TestServer.StartAsync(engine);
        await server.Api.AcceptsAsync(
            "PUT", "profiles/default", "{'overrides': {'alarms': {'freeze': {'yellow': 3, 'red': 3}}}}");
        var run = Guid.NewGuid();
        foreach (var upTo in new[] { 160, 255, 320 })
        {
            // As a real node does, it goes back to the start of the group of the last stored frame.
            await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news", run);
            await node.SendAsync(footage, Segment.FirstFrameOf(node.ResumeAt), upTo);
            await node.CloseAsync(endRun: upTo == 320);
            await (upTo == 160 ? server.RestartAsync() : Task.CompletedTask);
        }

        Assert.Equal(await footage.TableAsync(320), await server.Api.FramesAsync("news"));
        var freeze = Assert.Single(await server.Api.ItemsAsync("alarms?kind=freeze"));
        Assert.Equal((20, 219, 8), ((int)freeze["first_frame"]!, (int)freeze["last_frame"]!, (double)freeze["value"]!));
    }

    [Fact]
    public async Task A_run_of_a_release_without_snapshots_keeps_its_open_alarm()
    {
        await using var server = await TestServer.StartAsync();
        await server.Api.WatchOnlyAsync("black");
        await using var first = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news");
        await first.SendAsync(Blackout, 0, 95);
        await first.CloseAsync(endRun: false);
        const string Forget = "DELETE FROM snapshots; DELETE FROM incidents; UPDATE alarms SET incident_id = NULL";
        await server.Get<Database>().WriteAsync(db => db.Database.ExecuteSqlRawAsync(Forget), default);

        await using var second = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news", first.Run);
        await second.SendAsync(Blackout, 50, 230);
        await second.CloseAsync();

        var alarm = Assert.Single(await server.Api.ItemsAsync("alarms"));
        var incident = Assert.Single(await server.Api.ItemsAsync("incidents?open=false&severity=red"));
        Assert.Equal((60, 169), ((int)incident["first_frame"]!, (int)incident["last_frame"]!));
        Assert.Equal((string?)incident["id"], (string?)alarm["incident"]);
    }

    [Fact]
    public async Task Missed_frames_are_counted_with_their_cause_and_are_never_green()
    {
        await using var server = await TestServer.StartAsync();
        await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news");
        var now = Wire.ToMicroseconds(node.Now);
        var gap = new NodeMessage
        {
            Gap = new Gap { FirstFrame = 20, Frames = 100, Cause = GapCause.Backlog, StartUtcUs = now, EndUtcUs = now },
        };
        await node.SendAsync(new Footage(), 0, 20);
        await node.SendAsync(gap);
        await node.SendAsync(gap);
        await node.SendAsync(new Footage(), 120, 160);
        await node.SendAsync(new Footage(), 165, 200);
        await node.CloseAsync();

        var channel = await server.Api.GetAsync("channels/news");
        Assert.Equal((95, 105, 200), ((int)channel["frames_analyzed"]!, (int)channel["frames_missed"]!, node.Acknowledged));
        Assert.Equal(
            [(20, 100, "backlog"), (160, 5, "unknown")],
            (await server.Api.ItemsAsync("channels/news/gaps"))
                .Select(row => ((int)row["first_frame"]!, (int)row["frames"]!, (string)row["cause"]!)));
        var segments = await server.Api.ItemsAsync("channels/news/segments");
        Assert.Equal([(0, 30), (100, 20), (150, 5)], segments.Select(row => ((int)row["first_frame"]!, (int)row["missed"]!)));
        Assert.DoesNotContain(segments, row => (string?)row["state"] == "green");
    }

    [Fact]
    public async Task A_stalled_source_is_an_alarm_and_a_silent_node_is_not()
    {
        await using var server = await TestServer.StartAsync();
        await using var frozen = await ScriptedNode.ConnectAsync(server.GrpcAddress, "frozen");
        await frozen.SendAsync(new Footage(), 0, 5);
        await frozen.FallSilentAsync();
        await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "stalled");
        await node.SendAsync(new Footage(), 0, 5);
        var stall = new SourceStatus
        {
            State = SourceState.Stalled,
            SinceUtcUs = Wire.ToMicroseconds(node.Now),
            Detail = "no data\nfor 1 s",
        };
        await node.SendAsync(new NodeMessage { Status = stall });

        var stalled = await server.Api.ChannelAsync("stalled", channel => (string?)channel["state"] == "red");
        Assert.Equal("no_video", (string?)Assert.Single(stalled["alarms"]!.AsArray())!["kind"]);
        Assert.Equal("The source gives no picture: no data for 1 s.", (string?)stalled["reason"]);
        var silent = await server.Api.ChannelAsync("frozen", channel => ((string?)channel["reason"])?.Contains("silent") == true);
        Assert.Equal("unknown", (string?)silent["state"]);
        Assert.Empty(await server.Api.ItemsAsync("alarms?channel=frozen&kind=no_video"));

        await node.SendAsync(new Footage(), 5, 10);
        await node.AcknowledgedAsync(10);
        var alarm = Assert.Single(await server.Api.ItemsAsync("alarms?channel=stalled&kind=no_video&open=false"));
        Assert.Equal(Wire.FromMicroseconds(stall.SinceUtcUs), (DateTimeOffset)alarm["started_at"]!);
        Assert.Equal("source_stalled", (string?)Assert.Single(await server.Api.ItemsAsync("channels/stalled/events"))["kind"]);

        // A node that has gone silent cannot keep its channel from its successor.
        await using var successor = await ScriptedNode.ConnectAsync(server.GrpcAddress, "frozen");
        Assert.Equal(0, successor.ResumeAt);
    }

    [Fact]
    public async Task A_new_run_ends_the_old_alarms_and_a_wrong_clock_is_corrected()
    {
        await using var server = await TestServer.StartAsync();
        await server.Api.IgnoreContextAsync();
        await using (var old = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news"))
        {
            await old.SendAsync(Blackout, 0, 150);
            await old.CloseAsync(endRun: false);
        }

        Assert.Single(await server.Api.ItemsAsync("alarms?kind=black&open=true"));
        var before = DateTimeOffset.UtcNow;
        await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news", clockError: TimeSpan.FromDays(-400));
        Assert.Empty(await server.Api.ItemsAsync("alarms?open=true"));
        await node.SendAsync(new Footage(), 0, 5);
        await node.SendAsync(new Footage(320, 180), 5, 10);
        await node.CloseAsync();

        Assert.Equal(1 + 10, (await server.Api.FramesAsync("news")).Length);
        Assert.Equal(
            1 + 160,
            (await server.Api.FramesAsync("news", $"?from={Api.Time(before.AddHours(-1))}&to={Api.Time(before.AddHours(1))}"))
                .Length);
        var events = await server.Api.ItemsAsync("channels/news/events");
        Assert.Equal(
            [(0, "node_restarted"), (5, "format_change")],
            events.Select(news => ((int)news["frame"]!, (string)news["kind"]!)).Order());
        Assert.Contains(events, news => (string?)news["detail"] == "'bench' started again");
        Assert.Equal(320, (int)(await server.Api.GetAsync("channels/news"))["format"]!["width"]!);
    }

    [Fact]
    public async Task With_the_database_away_alarms_go_on_and_nothing_is_acknowledged_until_it_is_back()
    {
        await using var server = await TestServer.StartAsync(
            Engine.Postgres, settings => settings with { LogLevel = Microsoft.Extensions.Logging.LogLevel.Critical });
        await server.Api.IgnoreContextAsync();
        await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news");
        await using var viewer = await LiveClient.ConnectAsync(server.HttpAddress);
        await node.SendAsync(Blackout, 0, 30);
        await node.AcknowledgedAsync(30);

        await server.Database.SetReachableAsync(false);
        await node.SendAsync(Blackout, 30, 230);
        await Wait.UntilAsync(() => viewer.Values.Count == 230);
        Assert.Contains(viewer.OfType("alarm"), message => (string?)message["alarm"]!["kind"] == "black");
        Assert.Equal(30, node.Acknowledged);
        Assert.Equal(503, (int)(await server.Api.Http.GetAsync("/readyz")).StatusCode);
        Assert.Equal(503, (int)(await server.Api.Http.GetAsync("alarms")).StatusCode);

        await server.Database.SetReachableAsync(true);
        await node.CloseAsync();
        Assert.Equal(await Blackout.TableAsync(230), await server.Api.FramesAsync("news"));
        Assert.Equal(
            Health.Red.ToString(), (string?)Assert.Single(await server.Api.ItemsAsync("alarms?kind=black"))["severity"],
            ignoreCase: true);
    }
}
