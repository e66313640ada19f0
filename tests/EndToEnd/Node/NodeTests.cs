using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using static Framewatch.Harness.ChildProcess;

namespace Framewatch.EndToEndTests;

public sealed class NodeTests : IAsyncLifetime, IDisposable
{
    private readonly TempFolder folder = new();
    private TestServer server = null!;

    public async Task InitializeAsync() => server = await TestServer.StartAsync();

    public async Task DisposeAsync() => await server.DisposeAsync();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Played_once_it_waits_for_the_server_and_a_tiny_buffer_loses_nothing()
    {
        var clip = await Clips.MakeAsync(folder["clip.ts"], 6);
        await File.WriteAllTextAsync(folder["node.yaml"], "buffer: 1MiB\nchannels:\n  first: clip.ts\n");
        await server.StopAsync();
        await using var node = Node("--config", folder["node.yaml"], "--channel", $"second={clip}", "--once");
        await Wait.UntilAsync(() => node.Errors.Contains("keep trying"));

        await server.RestartAsync();

        (await node.FinishAsync()).Expect(0);
        (await RunFramewatchAsync("analyze", clip, "--frames", folder["frames.csv"])).Expect(0, 1);
        var expected = await File.ReadAllLinesAsync(folder["frames.csv"]);
        Assert.Equal(expected, await server.Api.FramesAsync("first"));
        Assert.Equal(expected, await server.Api.FramesAsync("second"));
    }

    [Fact]
    public async Task Played_once_the_holes_in_a_recording_are_the_alarms_that_analyze_gives()
    {
        // The picture is missing from 2 s to 5 s, and its last third is scrambled.
        var clip = await Clips.MakeAsync(folder["clip.ts"], 12, "select=lt(t\\,2)+gte(t\\,5)", "160x90");
        var bytes = await File.ReadAllBytesAsync(clip);
        for (var at = bytes.Length / 188 * 2 / 3 * 188; at < bytes.Length; at += 188)
        {
            if (bytes.AsSpan(at) is [_, 0x01 or 0x41, 0x00, ..])
            {
                bytes[at + 3] = (byte)(0x90 | (bytes[at + 3] & 0x0F));
                new Random(at).NextBytes(bytes.AsSpan(at + 4, 184));
            }
        }

        await File.WriteAllBytesAsync(clip, bytes);
        await using var node = Node("--channel", $"holes={clip}", "--once");
        var analyzed = JsonNode.Parse((await RunFramewatchAsync("analyze", clip, "--json")).Expect(1).Output)!;
        (await node.FinishAsync()).Expect(0);

        var expected = Holes(analyzed["alarms"]!.AsArray()!);
        Assert.Equal(["no_video", "scrambled"], expected.Select(hole => hole.Kind));
        Assert.Equal(expected, Holes(await server.Api.ItemsAsync("alarms?open=false")));

        static List<(string Kind, int, double, double)> Holes(IEnumerable<JsonNode> alarms) =>
        [
            .. alarms.Where(alarm => (string?)alarm["kind"] is "no_video" or "scrambled").Select(alarm => (
                (string)alarm["kind"]!, (int)alarm["first_frame"]!, Math.Round((double)alarm["start_s"]!, 4),
                Math.Round((double)alarm["end_s"]!, 4))).Order(),
        ];
    }

    [Fact]
    public async Task A_file_loops_and_an_outage_longer_than_the_buffer_is_a_counted_gap()
    {
        await Clips.MakeAsync(folder["clip.ts"], 1, "noise=alls=40:allf=t");
        await File.WriteAllTextAsync(folder["node.yaml"], "buffer: 4MiB\nchannels:\n  loop: clip.ts\n");
        await using var node = Node("--config", folder["node.yaml"]);
        await server.Api.ChannelAsync("loop", channel => Analyzed(channel) > 30);

        await server.StopAsync();
        await Wait.UntilAsync(() => node.Errors.Contains("no server can be reached"));
        await server.RestartAsync();
        await server.Api.ChannelAsync("loop", channel => (long)channel["frames_missed"]! > 0);
        (await node.StopAsync()).Expect(0);

        var rows = (await server.Api.FramesAsync("loop"))[1..].Select(row => row.Split(',')).ToList();
        var channel = await server.Api.GetAsync("channels/loop");
        Assert.Equal(rows.Count, Analyzed(channel));
        Assert.InRange(Analyzed(channel) + (long)channel["frames_missed"]!, Number(rows[^1][0]) + 1, double.MaxValue);
        Assert.All(rows, row => Assert.Equal(Number(row[0]) * 0.04, Number(row[1]), 4));
        Assert.DoesNotContain(await server.Api.ItemsAsync("alarms"), alarm => (string?)alarm["kind"] == "no_video");
    }

    [Fact]
    public async Task A_source_that_stalls_is_reported_and_reopened_while_another_plays_on()
    {
        var (first, second) =
            (await Clips.MakeAsync(folder["a.ts"], 4), await Clips.MakeAsync(folder["b.ts"], 4, size: "160x90"));
        using var source = new TcpListener(IPAddress.Loopback, 0);
        source.Start();
        await using var node =
            Node("--channel", $"live=tcp://{source.LocalEndpoint}?key=secret", "steady=lavfi:testsrc2=s=160x90");
        using var stalling = await source.AcceptSocketAsync().WaitAsync(Wait.Limit);
        await stalling.SendFileAsync(first);

        var stalled = await server.Api.ChannelAsync("live", channel => Has(channel, "no_video"));
        var steady = Analyzed(await server.Api.ChannelAsync("steady", _ => true));
        using (var reopened = await source.AcceptSocketAsync().WaitAsync(Wait.Limit))
        {
            await reopened.SendFileAsync(second);
        }

        var back = await server.Api.ChannelAsync("live", channel => Analyzed(channel) >= Analyzed(stalled) + 100);
        await server.Api.ChannelAsync("steady", channel => Analyzed(channel) > steady + 25);
        await Wait.UntilAsync(() => node.Errors.Contains("live: the stream ended"));
        Assert.Equal((160, 0), ((int)back["format"]!["width"]!, (int)back["frames_missed"]!));
        Assert.DoesNotContain("secret", node.Errors + await server.Api.GetAsync("channels") + await server.Api.GetAsync("nodes"));
    }

    [Fact]
    public async Task The_pages_port_is_named_as_the_mistake()
    {
        var done =
            await RunFramewatchAsync("node", "--server", $"{server.HttpAddress}", "--channel", "a=lavfi:testsrc2=d=1", "--once");

        Assert.Contains("not the gRPC port", done.Expect(2).Errors);
    }

    [Fact]
    public async Task Played_once_a_bad_input_fails_the_node_but_not_the_other_channel()
    {
        await using var node =
            Node("--channel", "good=lavfi:testsrc2=s=160x90:d=1", "--channel", $"bad={folder["gone.ts"]}", "--once");

        Assert.Contains("file not found", (await node.FinishAsync()).Expect(2).Errors);
        var channel = Assert.Single(await server.Api.ItemsAsync("channels"));
        Assert.Equal(("good", 25), ((string?)channel["name"], Analyzed(channel)));
    }

    private static long Analyzed(JsonNode channel) => (long)channel["frames_analyzed"]!;

    private static double Number(string cell) => double.Parse(cell, System.Globalization.CultureInfo.InvariantCulture);

    private static bool Has(JsonNode channel, string kind) =>
        channel["alarms"]!.AsArray().Any(alarm => (string?)alarm!["kind"] == kind);

    private ChildProcess Node(params string[] arguments) =>
        ChildProcess.Framewatch(["node", "--server", $"{server.GrpcAddress}", .. arguments]);
}
