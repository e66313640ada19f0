namespace Framewatch.EndToEndTests.Coverage;

/// <summary>A real node that is not watching a channel for a while.</summary>
public sealed class UnwatchedNodeTests : IDisposable
{
    private const int Sigstop = 19;
    private const int Sigcont = 18;

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_node_that_is_stopped_for_longer_than_the_stall_timeout_blames_no_source_and_passes_no_run()
    {
        await using var server = await TestServer.StartAsync();
        await server.Api.WatchOnlyAsync("no_video", "transport");
        var port = Playout.FreePort();
        var multiplex = await Streams.MultiplexAsync(folder["mux.ts"], 90);
        using var playout = new Playout(multiplex, Streams.MultiplexRate, rtp: false, port);
        await using var node = ChildProcess.Framewatch(
            "node", "--server", $"{server.GrpcAddress}", "--channel", $"udp=udp://127.0.0.1:{port}",
            "--channel", $"file={await BlackAsync()}");
        await server.Api.ChannelAsync("udp", channel => (long)channel["frames_analyzed"]! > 10);
        await server.Api.ChannelAsync("file", channel => (long)channel["frames_analyzed"]! > 10);

        node.Signal(Sigstop);
        var stopped = DateTimeOffset.UtcNow;
        await Task.Delay(TimeSpan.FromSeconds(6));
        node.Signal(Sigcont);

        foreach (var channel in new[] { "udp", "file" })
        {
            await server.Api.ExpectVerdictAsync(await server.Api.StartRunAsync(channel, stopped.AddSeconds(1), 4), "error");
        }

        var gaps = await Wait.ForAsync(() => server.Api.ItemsAsync("channels/udp/gaps"), found => found.Length > 0);
        Assert.Equal("node_overloaded", (string?)gaps[0]["cause"]);
        Assert.InRange((long)gaps[0]["frames"]!, 6 * 25, long.MaxValue);
        Assert.Empty(await server.Api.ItemsAsync("alarms"));
    }

    [Fact]
    public async Task A_channel_that_rests_in_a_round_robin_passes_no_run()
    {
        await using var server = await TestServer.StartAsync();
        await server.Api.WatchOnlyAsync("no_video");
        var black = await BlackAsync();
        await using var node = ChildProcess.Framewatch(
            "node", "--server", $"{server.GrpcAddress}", "--round-robin", "1", "--dwell", "1",
            "--channel", $"a={black}", "--channel", $"b={black}");
        await server.Api.ChannelAsync("a", channel => (long)channel["frames_analyzed"]! > 0);
        await server.Api.ChannelAsync("b", channel => (long)channel["frames_analyzed"]! > 0);

        // While one has its turn, the other rests.
        var turn = (await Wait.ForAsync(() => server.Api.ItemsAsync("channels/b/segments"), found => found.Length > 1))[1];
        var run = await server.Api.StartRunAsync("a", ((DateTimeOffset)turn["start"]!).AddSeconds(0.4), 1);

        await server.Api.ExpectVerdictAsync(run, "error");
        Assert.Contains("round robin", (string?)(await server.Api.GetAsync(run))["summary"]);
    }

    private async Task<string> BlackAsync()
    {
        await ChildProcess.RunFFmpegAsync("-f", "lavfi", "-i", "color=black:s=64x48:r=25", "-t", "30", folder["black.mkv"]);
        return folder["black.mkv"];
    }
}
