using System.Net.WebSockets;
using Framewatch.Frames;
using Framewatch.Server;

namespace Framewatch.EndToEndTests;

public sealed class LiveSocketTests
{
    [Fact]
    public async Task A_viewer_gets_every_value_and_every_change_of_state()
    {
        var tone = Enumerable.Range(0, 2 * 1920).Select(at => (short)(at % 2 == 1 ? 0 : 16384 * Math.Sin(at * Math.PI / 48)))
            .ToArray();
        var footage = new Footage { Black = (10, 100), Sound = new SoundBlock(48_000, 2, tone) };
        await using var server = await TestServer.StartAsync();
        await server.Api.IgnoreContextAsync();
        await using var viewer = await LiveClient.ConnectAsync(server.HttpAddress);
        await viewer.ViewAsync(160, "news");
        await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news");
        await node.SendAsync(footage, 0, 150);
        await Wait.UntilAsync(
            () =>
                viewer.Values.Count == 150 && !viewer.Levels.IsEmpty && !viewer.Previews.IsEmpty && viewer.OfType("tick").Any());

        Assert.Equal(
            Analysis.Metrics.All.Select(metric => metric.Name),
            viewer.Texts.First()["metrics"]!.AsArray().Select(name => (string?)name));
        foreach (var (expected, heard) in (await footage.AnalyzeAsync(150)).Zip(viewer.Values))
        {
            Assert.Equal(expected.Number, heard.Frame);
            Assert.Equal(expected.Values.ToArray().Select(value => (Half)Math.Clamp(value, -65504, 65504)), heard.Values);
        }

        Assert.Equal(3, viewer.Values.ElementAt(99).State);
        Assert.Contains(viewer.OfType("channel"), message => (string?)message["channel"]!["state"] == "red");
        Assert.Equal(
            [("yellow", false), ("red", false), ("red", true)],
            viewer.OfType("alarm").Select(message => message["alarm"]!).Where(alarm => (string?)alarm["kind"] == "black")
                .Select(alarm => ((string)alarm["severity"]!, alarm["ended_at"] is not null)));

        // Half of full scale is 6 dB down and its RMS 9 dB, counted in halves; the right channel is silent.
        Assert.Equal([2, 12, 18, 255, 255], viewer.Levels.First()[5..]);

        await node.CloseAsync();
        (await server.Api.Http.DeleteAsync("channels/news")).EnsureSuccessStatusCode();
        await Wait.UntilAsync(() => viewer.OfType("channel_removed").Any());
    }

    [Fact]
    public async Task Previews_are_encoded_once_for_a_size_never_unasked_and_a_stuck_viewer_loses_only_its_own()
    {
        var footage = new Footage(640, 360);
        await using var server = await TestServer.StartAsync();
        await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news", unpaced: false);
        await using var one = await LiveClient.ConnectAsync(server.HttpAddress);
        await using var other = await LiveClient.ConnectAsync(server.HttpAddress);
        await node.SendAsync(footage, 0, 10);
        await Wait.UntilAsync(() => one.Values.Count == 10);
        var previews = server.Get<ChannelRegistry>().FindLocal("news")!.Previews;
        Assert.Equal(0, previews.Encoded);

        await one.ViewAsync(300, "news");
        await other.ViewAsync(330, "news", "absent");
        await Wait.UntilAsync(() => !one.Previews.IsEmpty && !other.Previews.IsEmpty);
        Assert.Equal((320, 320, 1), (one.Previews.First().Width, other.Previews.First().Width, previews.Encoded));

        other.Acknowledges = false;
        var sent = 10;
        await Wait.ForAsync(
            async () =>
            {
                await node.SendAsync(footage, sent, ++sent);
                return one.Previews.Count - other.Previews.Count;
            },
            lead => lead >= 10 && other.OfType("tick").Any(tick => (bool)tick["limited"]!));
        await Wait.UntilAsync(() => other.Values.Count == sent);
        Assert.InRange(other.Previews.Skip(2).SkipLast(1).Sum(preview => preview.Bytes), 0, 32 << 10);
    }

    [Fact]
    public async Task A_wrong_message_closes_the_socket_and_one_viewer_too_many_is_refused()
    {
        await using var server = await TestServer.StartAsync(
            change: settings => settings with { Limits = new LimitSettings { Viewers = 1 } });
        (WebSocketCloseStatus Status, Func<LiveClient, Task> Send)[] cases =
        [
            (WebSocketCloseStatus.PolicyViolation, viewer => viewer.SendAsync("{nonsense"u8.ToArray())),
            (WebSocketCloseStatus.PolicyViolation, viewer => viewer.SendAsync("""{"type":"view","tiles":[null]}"""u8.ToArray())),
            (WebSocketCloseStatus.PolicyViolation,
                viewer => viewer.ViewAsync(100, Enumerable.Range(0, 65).Select(tile => $"{tile}"))),
            (WebSocketCloseStatus.MessageTooBig, viewer => viewer.SendAsync(new byte[40_000])),
        ];
        foreach (var (status, send) in cases)
        {
            await Wait.UntilAsync(() => server.Get<ViewerHub>().Viewers == 0);
            await using var viewer = await LiveClient.ConnectAsync(server.HttpAddress);
            Assert.Contains(
                "429", (await Assert.ThrowsAsync<WebSocketException>(() => LiveClient.ConnectAsync(server.HttpAddress))).Message);
            await viewer.SendAsync("""{"type":"from_a_later_release"}"""u8.ToArray());
            await send(viewer);
            Assert.Equal(status, await viewer.Closed.WaitAsync(Wait.Limit));
        }
    }
}
