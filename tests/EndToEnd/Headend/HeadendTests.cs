using System.Text.Json.Nodes;

namespace Framewatch.EndToEndTests;

/// <summary>A real node on a multiplex, through to the API.</summary>
public sealed class HeadendTests : IAsyncLifetime, IDisposable
{
    private const int Sigstop = 19;
    private const int Sigcont = 18;

    private readonly TempFolder folder = new();
    private readonly int port = Playout.FreePort();
    private TestServer server = null!;
    private Playout playout = null!;

    public async Task InitializeAsync()
    {
        server = await TestServer.StartAsync();

        // Only the alarms that a transport stream can cause, so that tuning the others cannot change these tests.
        await server.Api.WatchOnlyAsync(
            "transport", "scrambled", "no_video", "packet_loss", "block_loss", "slicing", "black", "freeze");
        playout = new Playout(await Streams.MultiplexAsync(folder["mux.ts"], 120), Streams.MultiplexRate, rtp: true, port);
    }

    public async Task DisposeAsync() => await server.DisposeAsync();

    public void Dispose()
    {
        playout.Dispose();
        folder.Dispose();
    }

    [Fact]
    public async Task Channels_of_one_socket_take_turns_with_no_alarm_and_are_checked_while_they_rest()
    {
        await using var node = await NodeAsync("", "--round-robin", "1", "--dwell", "1");

        // A turn is one segment, so these frames took at least two each.
        foreach (var (name, width) in new[] { ("Sport", 128), ("News", 160) })
        {
            var channel = await server.Api.ChannelAsync(
                name, seen => (long)seen["frames_analyzed"]! > 60 && (bool)seen["resting"]! && seen["reason"] is not null);
            Assert.Equal((width, "unknown", 0),
                ((int)channel["format"]!["width"]!, $"{channel["state"]}", (int)channel["frames_missed"]!));
        }

        Assert.Empty(await server.Api.ItemsAsync("alarms"));
        var latest = (await server.Api.GetAsync("channels/Sport/transport"))["latest"]!;
        Assert.Equal(("Sport", 102, 0.0), ($"{latest["program_name"]}", (int)latest["program"]!, (double)latest["loss_rate"]!));
        Assert.InRange((double)latest["gop"]!["length"]!, 11, 12);

        playout.Scrambles = true;
        await AlarmAsync("News", "scrambled");
        playout.LoseOneIn = 5;
        await AlarmAsync("News", "transport");
        await AlarmAsync("Sport", "transport");

        Assert.DoesNotContain(await server.Api.ItemsAsync("alarms?channel=Sport"), alarm => $"{alarm["kind"]}" == "scrambled");
        await Wait.ForAsync(
            () => HistoryAsync("News"),
            rows =>
                rows.Any(row => (bool)row["scrambled"]! && (long)row["faults"]! > 0 && row["counts"]!["rtp_lost"] is not null));
        (await node.StopAsync()).Expect(0);
    }

    [Fact]
    public async Task What_a_frozen_node_drops_is_its_own_fault_and_raises_no_alarm()
    {
        await using var node = await NodeAsync("?buffer_size=100000");
        await server.Api.ChannelAsync("News", channel => (long)channel["frames_analyzed"]! > 10);

        node.Signal(Sigstop);
        var before = playout.Sent;
        await Wait.UntilAsync(() => playout.Sent > before + 200);
        node.Signal(Sigcont);

        var missed = await server.Api.ChannelAsync("News", channel => (long)channel["frames_missed"]! > 0);
        await server.Api.ChannelAsync(
            "News", channel => (long)channel["frames_analyzed"]! > (long)missed["frames_analyzed"]! + 25);
        (await node.StopAsync()).Expect(0);
        var rows = await HistoryAsync("News");
        Assert.InRange(rows.Sum(row => (long)row["socket_drops"]!), 50, long.MaxValue);
        Assert.All(rows, row => Assert.Equal((0, null), ((int)row["faults"]!, row["counts"]!["rtp_lost"])));
        Assert.All(await server.Api.ItemsAsync("channels/News/gaps"), gap => Assert.Equal("node_overloaded", $"{gap["cause"]}"));
        Assert.Empty(await server.Api.ItemsAsync("alarms"));
    }

    private async Task<ChildProcess> NodeAsync(string query, params string[] flags)
    {
        var url = $"rtp://127.0.0.1:{port}{query}";
        await File.WriteAllTextAsync(folder["plan.csv"], $"Name;URL;Service ID\nNews;{url};101\nSport;{url};102\n");
        return ChildProcess.Framewatch(
            ["node", "--server", $"{server.GrpcAddress}", "--channel-list", folder["plan.csv"], .. flags]);
    }

    private Task<JsonNode> AlarmAsync(string channel, string kind) =>
        server.Api.ChannelAsync(channel, seen => seen["alarms"]!.AsArray().Any(alarm => $"{alarm!["kind"]}" == kind));

    private Task<JsonNode[]> HistoryAsync(string channel) => server.Api.ItemsAsync(
        $"channels/{channel}/transport/history?from={Api.Time(DateTimeOffset.UtcNow.AddMinutes(-5))}"
        + $"&to={Api.Time(DateTimeOffset.UtcNow)}");
}
