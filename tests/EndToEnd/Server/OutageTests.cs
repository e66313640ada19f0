using System.Text.Json.Nodes;
using Framewatch.Protos;
using Framewatch.Server;
using Microsoft.Extensions.DependencyInjection;

namespace Framewatch.EndToEndTests;

/// <summary>A source that gives no picture at all, so that its outages share one frame number.</summary>
public sealed class OutageTests
{
    [Fact]
    public async Task A_scrambled_channel_that_loses_its_feed_twice_has_two_alarms()
    {
        await using var server = await TestServer.StartAsync();
        await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "pay");
        SourceState[] states = [SourceState.Stalled, SourceState.Scrambled, SourceState.Stalled];
        foreach (var (index, state) in states.Index())
        {
            await ReportAsync(node, state, node.Now.AddSeconds((10 * index) - 60));
            await OpenAsync(server, state == SourceState.Stalled ? "no_video" : "scrambled");
        }

        Assert.Equal(
            [("no_video", true), ("scrambled", false), ("no_video", false)],
            (await server.Api.ItemsAsync("alarms")).Select(alarm => ((string)alarm["kind"]!, alarm["ended_at"] is null)));
    }

    [Theory]
    [InlineData(Engine.Sqlite)]
    [InlineData(Engine.Postgres)]
    public async Task An_outage_that_outlasts_its_abandoned_alarm_raises_a_new_one(Engine engine)
    {
        var clock = new ShiftedClock();
        await using var server = await TestServer.StartAsync(
            engine, services: services => services.AddSingleton<TimeProvider>(clock));
        await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news");
        var since = node.Now.AddMinutes(-1);
        await ReportAsync(node, SourceState.Stalled, since);
        var first = $"alarms/{(await OpenAsync(server, "no_video"))["id"]}";
        await node.CloseAsync(endRun: false);
        clock.Shift = Housekeeping.AbandonedAfter * 2;
        await server.Get<Housekeeping>().RunOnceAsync(default);

        await using var back = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news", node.Run, clockError: clock.Shift);
        await ReportAsync(back, SourceState.Stalled, since);

        var second = await OpenAsync(server, "no_video");
        Assert.Equal((string?)second["started_at"], (string?)(await server.Api.GetAsync(first))["ended_at"]);
    }

    private static Task ReportAsync(ScriptedNode node, SourceState state, DateTimeOffset since) =>
        node.SendAsync(new NodeMessage { Status = new() { State = state, SinceUtcUs = Wire.ToMicroseconds(since) } });

    private static async Task<JsonNode> OpenAsync(TestServer server, string kind) =>
        (await Wait.ForAsync(() => server.Api.ItemsAsync($"alarms?open=true&kind={kind}"), open => open.Length == 1))[0];
}
