using System.Text.Json.Nodes;
using Framewatch.Analysis;

namespace Framewatch.EndToEndTests;

public sealed class NoteTests
{
    [Theory]
    [InlineData(Engine.Sqlite)]
    [InlineData(Engine.Postgres)]
    public async Task A_still_after_a_cut_is_one_note_through_a_hand_over_and_only_a_limit_by_name_fails_it(Engine engine)
    {
        await using var server = await TestServer.StartAsync(engine);
        await using var viewer = await LiveClient.ConnectAsync(server.HttpAddress);
        var (api, footage, start) = (server.Api, new Footage { Still = (75, 150) }, DateTimeOffset.UtcNow.AddMinutes(-1));
        await using var first = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news");
        await first.SendAsync(footage, 0, 120, start);
        await first.CloseAsync(endRun: false);
        var open = Assert.Single(await api.ItemsAsync("notes?kind=freeze&open=true"));

        await using var second = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news", first.Run);
        await second.SendAsync(footage, 100, 250, start);
        await second.CloseAsync();

        var note = Assert.Single(await api.ItemsAsync("notes?channel=news&kind=freeze&open=false"));
        Assert.Equal(((string?)open["id"], 76, 149), ((string?)note["id"], (int)note["first_frame"]!, (int)note["last_frame"]!));
        Assert.Contains("still", (string?)note["reason"]);
        Assert.Empty(await api.ItemsAsync("alarms?kind=freeze"));
        Assert.DoesNotContain(viewer.OfType("alarm"), news => (string?)news["alarm"]!["kind"] == "freeze");

        // The last window lies wholly within the still.
        Assert.Equal(
            ["passed", "failed", "failed"],
            await Task.WhenAll(VerdictAsync(1, 8, "any"), VerdictAsync(1, 8, "freeze"), VerdictAsync(4, 1.5, "any")));

        async Task<string> VerdictAsync(double from, double seconds, string kind)
        {
            var (_, run) = await api.ChangeAsync(
                "POST", "test-runs",
                $"{{'channel': 'news', 'started_at': '{Api.Time(start.AddSeconds(from))}', 'duration_s': {seconds}, "
                + $"'specification_yaml': 'alarms: {{{kind}: 0}}'}}");
            return (string)(await Wait.ForAsync(() => api.GetAsync($"test-runs/{run!["id"]}"), now => now["verdict"] is not null))
                ["verdict"]!;
        }
    }

    [Fact]
    public async Task A_note_that_lasts_turns_into_an_alarm_with_the_time_and_the_pictures_of_its_start()
    {
        await using var server = await TestServer.StartAsync();
        var (api, footage) = (server.Api, new Footage(96, 64) { Still = (100, long.MaxValue) });
        await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news");
        JsonNode[] raised = [];
        for (var sent = 0; raised.Length == 0 && sent < 25 * 180; sent += 250)
        {
            await node.SendAsync(footage, sent, sent + 250);
            await node.AcknowledgedAsync(sent + 250);
            raised = await api.ItemsAsync("alarms?kind=freeze");
        }

        await node.CloseAsync();

        // The frames came far faster than they play, so only the first one's own capture time is right.
        var alarm = Assert.Single(raised);
        Assert.InRange((double)alarm["raised_s"]! - (double)alarm["start_s"]!, 12, 180);
        var firstFrame = (await api.Http.GetStringAsync("channels/news/frames.csv")).Split('\n')[1 + (int)alarm["first_frame"]!];
        var captured = DateTimeOffset.Parse(firstFrame.Split(',')[^1], null);
        Assert.InRange(((DateTimeOffset)alarm["started_at"]! - captured).Duration().TotalMilliseconds, 0, 1);
        Assert.Empty(await api.ItemsAsync("notes?kind=freeze"));
        var evidence = await api.GetAsync($"alarms/{alarm["id"]}/evidence");
        Assert.InRange((int)evidence["frame"]!["number"]!, 100, 100 + Segment.Length);
        Assert.InRange((int)evidence["clip"]![0]!["offset_ms"]!, -3000, -2800);
        Assert.InRange((int)evidence["clip"]!.AsArray()[^1]!["offset_ms"]!, 2500, 3000);
    }
}
