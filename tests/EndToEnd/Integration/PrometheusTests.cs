using System.Text.RegularExpressions;
using Framewatch.Analysis;
using Framewatch.Harness;
using Framewatch.Server;

namespace Framewatch.EndToEndTests.Integration;

public sealed class PrometheusTests
{
    [Fact]
    public async Task A_scrape_follows_a_channel_through_an_alarm_and_a_restart()
    {
        const string Name = "Télé \"1\"} 9";
        const string Label = "channel=\"Télé \\\"1\\\"} 9\"";
        await using var server = await TestServer.StartAsync();
        await server.Api.IgnoreContextAsync();
        await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, Name);
        await node.SendAsync(Blackout.Footage, 0, 100);
        var during = await ScrapeAsync(server, $"framewatch_frames_analyzed_total{{{Label}}} 100");
        Assert.Contains($"framewatch_channel_state{{{Label},state=\"red\"}} 1", during);
        Assert.Contains(
            during, line => line.StartsWith($"framewatch_alarm_open{{{Label},kind=\"black\"", StringComparison.Ordinal));
        Assert.Contains($"framewatch_metric_max{{{Label},metric=\"black\"}} 1", during);
        Assert.DoesNotContain(during, line => line.Contains("audio_level") || line.Contains("NaN"));
        Assert.All(during, line => Assert.Matches("^(# (HELP|TYPE) )?framewatch_", line));

        await node.SendAsync(Blackout.Footage, 100, Blackout.Frames);
        await node.CloseAsync();
        var after = await ScrapeAsync(server, $"framewatch_channel_connected{{{Label}}} 0");
        Assert.Contains($"framewatch_alarms_raised_total{{{Label},kind=\"black\"}} 1", after);
        Assert.DoesNotContain(after, line => line.StartsWith("framewatch_alarm_open", StringComparison.Ordinal));

        await server.RestartAsync();
        await ScrapeAsync(server, $"framewatch_channel_state{{{Label},state=\"unknown\"}} 1");
    }

    [Fact]
    public async Task A_scrape_goes_on_while_the_database_is_away()
    {
        await using var server = await TestServer.StartAsync(Engine.Postgres);
        await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "one");
        await ScrapeAsync(server, "framewatch_database_up 1");
        await server.Database.SetReachableAsync(false);
        Assert.Contains("framewatch_channel_connected{channel=\"one\"} 1", await ScrapeAsync(server, "framewatch_database_up 0"));
        await server.Database.SetReachableAsync(true);

        // With no channel nothing waits to be stored, and the database is away all the same.
        await ScrapeAsync(server, "framewatch_database_up 1");
        await node.CloseAsync();
        await server.Database.SetReachableAsync(false);
        await ScrapeAsync(server, "framewatch_storing 0");
        Assert.NotNull((await server.Api.ItemsAsync("servers"))[0]["storage_problem"]);
        await server.Database.SetReachableAsync(true);
        await ScrapeAsync(server, "framewatch_storing 1");
    }

    [Fact]
    public void A_spike_outlives_one_scrape_interval_and_then_goes()
    {
        var (feed, clock) = (new ChannelEvents(), new SetClock { Now = DateTimeOffset.FromUnixTimeSeconds(104) });
        var recent = new RecentResults(feed, clock);
        feed.Publish(
            new LocalChannel(View(), feed, clock),
            new MeasuredFrame { Result = new FrameResult(0, default, default) { ["black"] = 0.5 } });
        clock.Advance(15);
        Assert.Equal(0.5, Assert.Single(recent.Values("one")).Values.Max);
        clock.Advance(5);
        Assert.Empty(recent.Values("one"));
    }

    [Fact]
    public async Task The_dashboard_and_the_rules_use_only_series_that_exist()
    {
        var (feed, scrape) = (new ChannelEvents(), new Scrape());
        var recent = new RecentResults(feed, TimeProvider.System);
        var alarm = new AlarmRow { Id = "1", Channel = "one", Kind = "black" }.ToView();
        var view = View() with { Alarms = [alarm], DeliveredFps = 25, UniqueFps = 25, LastFrameAt = DateTimeOffset.UnixEpoch };
        feed.Publish(
            new LocalChannel(view, feed, TimeProvider.System),
            new MeasuredFrame { Result = new FrameResult(0, default, default) { ["black"] = 1 } });
        scrape.AddServer(new ServerIdentity(new ServerSettings(), TimeProvider.System), databaseUp: true);
        scrape.AddLoad(new ServerView("one", "", default, "", true, "", 1, 0, 0, 0, 0) { CapacityPixelsPerS = 1 });
        scrape.AddDisk(freeBytes: 1, isLow: false, removedBytes: 0);
        scrape.AddWebhook(new WebhookView("pager", "", Health.Red, [], [], 0, 0));
        scrape.AddChannel(view, recent);

        var exported = SeriesIn(scrape.ToString());
        foreach (var file in new[] { "deploy/monitoring/dashboard.json", "deploy/monitoring/alerts.yml" })
        {
            Assert.Subset(exported, SeriesIn(await File.ReadAllTextAsync(Checkout.PathOf(file))));
        }

        Assert.Equal(exported.Order(), SeriesIn(await File.ReadAllTextAsync(Checkout.PathOf("docs/integration.md"))).Order());
    }

    private static ChannelView View() => new() { Id = 1, Name = "one", Node = "", Server = "", Source = "" };

    private static HashSet<string> SeriesIn(string text) =>
        [.. Regex.Matches(text, "framewatch_[a-z_]+").Select(match => match.Value)];

    private static Task<string[]> ScrapeAsync(TestServer server, string awaitedLine) => Wait.ForAsync(
        async () => (await server.Api.Http.GetStringAsync("/metrics")).Split('\n', StringSplitOptions.RemoveEmptyEntries),
        lines => lines.Contains(awaitedLine),
        awaitedLine);
}
