using System.Text.Json.Nodes;

namespace Framewatch.EndToEndTests;

/// <summary>A node on a simulated device, with a real server that judges it.</summary>
public sealed class GrabberNodeTests : IAsyncLifetime
{
    private TestServer server = null!;

    public async Task InitializeAsync()
    {
        server = await TestServer.StartAsync();
        await server.Api.WatchOnlyAsync("no_video");
    }

    public async Task DisposeAsync() => await server.DisposeAsync();

    [Fact]
    public Task Dropped_frames_are_a_gap_of_the_rig_and_jitter_is_not() => Task.WhenAll(
        IsJudged("timestamps", "drop=6 by=0", "error"), IsJudged("flags", "drop=6 by=1", "error"),
        IsJudged("jitter", "jitter=35 colorspace=3 quantization=1", "passed"));

    [Fact]
    public async Task A_lost_signal_is_blamed_on_the_box_and_a_pulled_plug_is_not()
    {
        using var grabber = new SimulatedGrabber();
        await using var node = await StartAsync(grabber, "box");
        await server.Api.ChannelAsync("box", channel => Analyzed(channel) > 5);

        grabber.Set("unplugged=1");
        var unplugged = await server.Api.ChannelAsync("box", channel => $"{channel["reason"]}".Contains("No such device"));
        grabber.Set("");
        var back = await server.Api.ChannelAsync("box", channel => Analyzed(channel) > Analyzed(unplugged) + 15);

        Assert.Equal("unknown", (string?)unplugged["state"]);
        Assert.InRange((long)back["frames_missed"]!, 1, long.MaxValue);
        Assert.Empty(await server.Api.ItemsAsync("alarms"));

        grabber.Set("signal=2");
        var dark = await server.Api.ChannelAsync("box", channel => (string?)channel["state"] == "red");
        grabber.Set("width=320");
        await server.Api.ChannelAsync("box", channel => (int)channel["format"]!["width"]! == 320);

        Assert.Equal("no_video", (string?)Assert.Single(dark["alarms"]!.AsArray())!["kind"]);
    }

    private static long Analyzed(JsonNode channel) => (long)channel["frames_analyzed"]!;

    private Task<ChildProcess> StartAsync(SimulatedGrabber grabber, string name) =>
        grabber.StartAsync("node", "--server", $"{server.GrpcAddress}", "--channel", $"{name}={grabber.Input}");

    private async Task IsJudged(string name, string settings, string verdict)
    {
        using var grabber = new SimulatedGrabber(settings);
        await using var node = await StartAsync(grabber, name);
        await server.Api.ChannelAsync(name, channel => Analyzed(channel) > 30);

        await server.Api.ExpectVerdictAsync(await server.Api.StartRunAsync(name, DateTimeOffset.UtcNow, 2), verdict);

        (await node.StopAsync()).Expect(0);
        var channel = await server.Api.GetAsync($"channels/{name}");
        var gaps = await server.Api.ItemsAsync($"channels/{name}/gaps");
        var captured = Analyzed(channel) + (long)channel["frames_missed"]!;
        Assert.Equal(verdict == "error" ? captured / 30 : 0, gaps.Length);
        Assert.Equal(6 * gaps.Length, (int)channel["frames_missed"]!);
        Assert.All(gaps, gap => Assert.Equal(("device", 24), ((string?)gap["cause"], (int)gap["first_frame"]! % 30)));
        Assert.Empty(channel["alarms"]!.AsArray());
        Assert.Equal(
            verdict == "error" ? "bt601 limited" : "bt709 full",
            $"{channel["format"]!["colour_matrix"]} {channel["format"]!["colour_range"]}");
    }
}
