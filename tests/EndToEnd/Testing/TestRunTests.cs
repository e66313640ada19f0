using Framewatch.Protos;
using Framewatch.Server;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;

namespace Framewatch.EndToEndTests;

public sealed class TestRunTests
{
    private static readonly Footage Blackout = new() { Black = (75, 175) };

    private readonly DateTimeOffset start = DateTimeOffset.UtcNow.AddMinutes(-10);

    [Theory]
    [InlineData(Engine.Sqlite)]
    [InlineData(Engine.Postgres)]
    public async Task Runs_are_judged_grouped_and_kept_after_their_channel_has_gone(Engine engine)
    {
        await using var server = await TestServer.StartAsync(engine);
        var api = server.Api;
        await server.Api.WatchOnlyAsync("black", "no_video");
        await Scripts.PlayAsync(server, "box", Blackout, 400, start);
        using var yaml = new StringContent("alarms:\n  black: {longest: 5s} # enough");
        (await api.Http.PutAsync("specifications/lenient", yaml)).EnsureSuccessStatusCode();

        var failed = await api.StartRunAsync("box", start.AddSeconds(1), 8, ",'tags':{'Model':'A','error-level':'high'}");
        var excused = await api.StartRunAsync("box", start.AddSeconds(1), 8, ",'specification':'lenient','tags':{'model':'A'}");
        var clean = await api.StartRunAsync("box", start.AddSeconds(9), 6, ",'tags':{'model':'B'}");
        var early = await api.StartRunAsync("box", start.AddSeconds(-1), 3, ",'tags':{'model':'B'}");
        await api.ExpectVerdictAsync(failed, "failed");
        await api.ExpectVerdictAsync(excused, "passed");
        await api.ExpectVerdictAsync(clean, "passed");
        await api.ExpectVerdictAsync(early, "error");

        Assert.Equal(
            ["A 0.5 0", "B 1 1"],
            (await api.ItemsAsync("test-statistics?by=model"))
                .Select(row => $"{row["tags"]!["model"]} {row["pass_rate"]} {row["errors"]}"));
        Assert.Single(await api.ItemsAsync("test-runs?tag=model=A&tag=error_level=high&verdict=failed"));
        Assert.Equal(
            3, (await api.ItemsAsync($"test-runs?cursor={(await api.GetAsync("test-runs?limit=1"))["next_cursor"]}")).Length);

        await api.AcceptsAsync("PUT", "baselines/good", $"{{'run':'{clean.Split('/')[1]}'}}");
        await api.RefusesAsync(409, "error", "PUT", "baselines/bad", $"{{'run':'{early.Split('/')[1]}'}}");
        await api.RefusesAsync(409, "baseline 'good'", "DELETE", clean);
        await api.ExpectVerdictAsync(await api.StartRunAsync("box", start.AddSeconds(10), 5, ",'baseline':'good'"), "passed");
        await api.ExpectVerdictAsync(await api.StartRunAsync("box", start.AddSeconds(3.2), 3, ",'baseline':'good'"), "failed");

        await api.AcceptsAsync("DELETE", "channels/box");
        await using (var db = server.Get<Database>().Read())
        {
            Assert.False(await db.Set<SegmentRow>().AnyAsync() || await db.Set<EvidenceRow>().AnyAsync());
        }

        Assert.Equal(201, (await api.Http.GetStringAsync($"{failed}/frames.csv")).Count(letter => letter == '\n'));
        Assert.Contains("data:image/jpeg", await api.Http.GetStringAsync($"{failed}/report.html"));
        await api.AcceptsAsync("DELETE", failed);
        await api.RefusesAsync(404, "no test run", "GET", $"{failed}/report.html");
    }

    [Fact]
    public async Task Every_failed_check_has_a_picture_from_within_the_run()
    {
        await using var server = await TestServer.StartAsync();
        await server.Api.WatchOnlyAsync("flicker");
        var footage = new Footage { Flicker = (0, 200), Black = (200, 210) };
        await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "box");
        await node.SendAsync(footage, 0, 150, start);
        await node.AcknowledgedAsync(150);
        const string Limits = "{alarms: {flicker: 0}, metrics: {exposure: {min: 50}, contrast: {mean_max: 1}}}";

        var run = await server.Api.StartRunAsync("box", start.AddSeconds(6), 4, $",'specification_yaml':'{Limits}'");
        await node.SendAsync(footage, 150, 240, start);
        await node.AcknowledgedAsync(240);
        await node.SendAsync(footage, 240, 300, start);

        var pictures = (await server.Api.JudgedAsync(run))["pictures"]!.AsArray();
        int FrameOf(string check) => (int)pictures.Single(picture => $"{picture!["checks"]}".Contains(check))!["frame"]!;
        Assert.InRange(FrameOf("alarms.flicker.count"), 150, 199);
        Assert.InRange(FrameOf("metrics.exposure.min"), 200, 209);
        Assert.InRange(FrameOf("metrics.contrast.mean_max"), 150, 249);
        Assert.Contains("fails metrics.exposure.min", await server.Api.Http.GetStringAsync($"{run}/report.html"));
        await using var db = server.Get<Database>().Read();
        Assert.False(await TestFileRow.Samples(db, run.Split('/')[1]).AnyAsync());
    }

    [Fact]
    public async Task A_run_survives_a_restart_of_the_server()
    {
        await using var server = await TestServer.StartAsync();
        await server.Api.WatchOnlyAsync("black", "no_video");
        await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "box");
        await node.SendAsync(new Footage(), 0, 125, start);
        await node.CloseAsync(endRun: false);
        var run = await server.Api.StartRunAsync("box", start.AddSeconds(4), 4);

        await server.RestartAsync();
        await using var again = await ScriptedNode.ConnectAsync(server.GrpcAddress, "box", node.Run);
        await again.SendAsync(new Footage(), again.ResumeAt, 225, start);

        await server.Api.ExpectVerdictAsync(run, "passed");
        Assert.Equal(100, (int)(await server.Api.GetAsync(run))["findings"]!["box"]!["frames"]!);
    }

    [Fact]
    public async Task The_reference_may_be_on_another_server()
    {
        await using var server = await TestServer.StartAsync(Engine.Postgres);
        using var data = new TempFolder();
        await server.Api.WatchOnlyAsync("black", "no_video");
        await using var other =
            await ProcessingServer.StartAsync(server.Settings with { HttpPort = 0, GrpcPort = 0, Data = data.Path });
        await Scripts.PlayAsync(server, "box", Blackout, 300, start.AddSeconds(2));
        await Scripts.PlayAsync(server, "golden", Blackout, 600, start, other.GrpcAddress);

        var run = await server.Api.StartRunAsync("box", start.AddSeconds(3), 10, ",'reference':'golden'");

        await server.Api.ExpectVerdictAsync(run, "passed");
        Assert.Equal(2, (double)(await server.Api.GetAsync(run))["findings"]!["delay_s"]!);
    }

    [Fact]
    public async Task A_box_without_a_signal_fails_while_its_node_lives()
    {
        await using var server = await TestServer.StartAsync();
        await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "box", unpaced: false);
        var since = node.Now.AddSeconds(-5);
        await node.SendAsync(
            new NodeMessage { Status = new() { State = SourceState.Stalled, SinceUtcUs = Wire.ToMicroseconds(since) } });

        var run = await server.Api.StartRunAsync("box", since.AddSeconds(1), 3);

        await server.Api.ExpectVerdictAsync(run, "failed");
        Assert.Contains("no_video", (string?)(await server.Api.GetAsync(run))["summary"]);
    }

    [Fact]
    public async Task A_source_that_cannot_be_read_is_named_in_the_findings()
    {
        await using var server = await TestServer.StartAsync();
        await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "box", unpaced: false);
        var since = node.Now.AddSeconds(-5);
        await node.SendAsync(new NodeMessage
        {
            Status = new() { State = SourceState.Error, SinceUtcUs = Wire.ToMicroseconds(since), Detail = "unplugged" },
        });

        var run = await server.Api.StartRunAsync("box", since.AddSeconds(1), 3);

        await server.Api.ExpectVerdictAsync(run, "failed");
        Assert.Equal(
            "The node had no picture of the box to send. The node could not read its source: unplugged.",
            (string?)(await server.Api.GetAsync(run))["findings"]!["checks"]![0]!["detail"]);
    }

    [Theory]
    [InlineData(1.5)]
    [InlineData(-1.5)]
    [InlineData(3600)]
    public async Task Timing_goes_by_the_servers_clock_whatever_the_nodes_says(double clockError)
    {
        await using var server = await TestServer.StartAsync();
        await server.Api.WatchOnlyAsync("black", "no_video");
        await using var node =
            await ScriptedNode.ConnectAsync(server.GrpcAddress, "box", clockError: TimeSpan.FromSeconds(clockError));
        var mark = (await server.Api.AcceptsAsync("POST", "marks", "{'channel':'box'}"))!;

        // The first frame is taken a second before the mark. Heartbeats must get through quickly once for the clock to be known.
        await Wait.ForAsync(
            async () =>
            {
                await node.SendAsync(new NodeMessage { Heartbeat = new() { ClockUtcUs = Wire.ToMicroseconds(node.Now) } });
                return DateTimeOffset.UtcNow - (DateTimeOffset)mark["at"]!;
            },
            waited => waited.TotalSeconds > 0.5);
        await node.SendAsync(Blackout, 0, 250, ((DateTimeOffset)mark["at"]!).AddSeconds(clockError - 1));
        await node.CloseAsync();

        var black = (await server.Api.AcceptsAsync("POST", $"marks/{mark["id"]}/wait", "{'for':'black'}"))!;
        var back = (await server.Api.AcceptsAsync("POST", $"marks/{mark["id"]}/wait", "{'for':'motion','after_break':true}"))!;
        var never = (await server.Api.AcceptsAsync("POST", $"marks/{mark["id"]}/wait", "{'for':'still','timeout_s':2}"))!;
        Assert.Equal((75, 175, "timeout"), ((int)black["frame"]!, (int)back["frame"]!, (string?)never["outcome"]));
        Assert.InRange((double)black["seconds"]!, 2 - 0.001, 2.5);
        Assert.Equal(4, (double)back["seconds"]! - (double)black["seconds"]!, 2);
    }

    [Fact]
    public async Task Wrong_requests_are_refused_before_the_run_starts()
    {
        await using var server =
            await TestServer.StartAsync(services: services => services.AddSingleton(new ResultTimeout(TimeSpan.Zero)));
        await Scripts.PlayAsync(server, "box", new Footage(), 2, start);
        Task RefusesAsync(int status, string cause, string fields) =>
            server.Api.RefusesAsync(status, cause, "POST", "test-runs", $"{{'channel':'box',{fields}}}");

        await RefusesAsync(400, "duration_s", "'duration_s':1e9");
        await RefusesAsync(400, "refrence", "'duration_s':5,'refrence':'x'");
        await RefusesAsync(400, "own reference", "'duration_s':5,'reference':'box'");
        await RefusesAsync(404, "no channel named 'x'", "'duration_s':5,'reference':'x'");
        await RefusesAsync(404, "did you mean 'box'", "'duration_s':5,'reference':'BOX'");
        await RefusesAsync(404, "no baseline", "'duration_s':5,'baseline':'x'");
        await RefusesAsync(404, "no specification", "'duration_s':5,'specification':'x'");
        await RefusesAsync(400, "line 1", "'duration_s':5,'specification_yaml':'plms: high'");
        await RefusesAsync(400, "name a reference", "'duration_s':5,'specification_yaml':'reference: {margin: 0}'");
        await RefusesAsync(400, "twice", "'duration_s':5,'tags':{'a':'1','A':'2'}");
        await RefusesAsync(400, "one line", "'duration_s':5,'tags':{'a':null}");
        Assert.Empty(await server.Api.ItemsAsync("test-runs"));

        var run = await server.Api.StartRunAsync("box", DateTimeOffset.UtcNow, 600);
        await server.Api.RefusesAsync(409, "no verdict yet", "GET", $"{run}/junit.xml");
        Assert.Equal("error", (string?)(await server.Api.AcceptsAsync("POST", $"{run}/cancel"))!["verdict"]);
        var mark = await server.Api.AcceptsAsync("POST", "marks", "{'channel':'box'}");
        Assert.Equal("error",
            (string?)(await server.Api.AcceptsAsync("POST", $"marks/{mark!["id"]}/wait", "{'for':'black'}"))!["outcome"]);
    }
}
