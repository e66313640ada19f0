using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Framewatch.Protos;

namespace Framewatch.EndToEndTests;

/// <summary>Sources that change, fail or lose a frame at the rate of their frames.</summary>
public sealed partial class FloodTests
{
    private const int Frames = 300;

    private static readonly Footage[] Sizes = [new(), new(128, 96)];

    [Theory]
    [InlineData(Engine.Sqlite)]
    [InlineData(Engine.Postgres)]
    public async Task A_size_that_changes_on_every_frame_gives_one_alarm_and_few_events_across_a_reconnection(Engine engine)
    {
        await using var server = await TestServer.StartAsync(engine);
        var (run, start) = (Guid.NewGuid(), DateTimeOffset.UtcNow.AddMinutes(-1));
        foreach (var to in new[] { 100, Frames })
        {
            await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news", run);
            for (var number = node.ResumeAt; number < to; number++)
            {
                await node.SendAsync(Sizes[number % 2], number, number + 1, start);
            }

            await node.CloseAsync(endRun: to == Frames);
        }

        var events = await server.Api.ItemsAsync("channels/news/events");
        Assert.Equal((22, Frames - 1), (events.Length, events.Sum(StandsFor)));
        var alarm = Assert.Single(await server.Api.ItemsAsync("alarms?kind=unstable_format"));
        Assert.Equal(("red", 6, Frames - 1), ((string)alarm["severity"]!, (int)alarm["first_frame"]!, (int)alarm["last_frame"]!));
        Assert.Equal((DateTimeOffset)events[5]["at"]!, (DateTimeOffset)alarm["started_at"]!);
    }

    [Fact]
    public async Task A_source_that_fails_and_loses_a_frame_after_every_frame_leaves_few_rows_that_count_it_all()
    {
        await using var server = await TestServer.StartAsync();
        var start = DateTimeOffset.UtcNow.AddMinutes(-1);
        await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news");
        for (var number = 0; number < 2 * Frames; number += 2)
        {
            using var frame = Sizes[0].Paint(number);
            var captured = start + frame.Time;
            await node.SendAsync(new NodeMessage { Frame = node.Pack(Sizes[0].Paint(number), captured) });
            var (lost, next) = (Wire.ToMicroseconds(captured + frame.Duration), Wire.ToMicroseconds(captured.AddSeconds(0.08)));
            await node.SendAsync(
                new NodeMessage { Status = new() { State = SourceState.Error, SinceUtcUs = lost, Detail = $"fault {number}" } });
            await node.SendAsync(new NodeMessage { Status = new() { State = SourceState.Reopened, SinceUtcUs = next } });
            await node.SendAsync(
                new NodeMessage { Gap = new() { FirstFrame = number + 1, Frames = 1, StartUtcUs = lost, EndUtcUs = next } });
        }

        await node.CloseAsync();

        var errors = (await server.Api.ItemsAsync("channels/news/events?limit=5000"))
            .Where(news => (string?)news["kind"] == "source_error").ToList();
        Assert.InRange(errors.Count, 20, 30);
        Assert.Equal(Frames, errors.Sum(StandsFor));
        Assert.StartsWith($"fault {(2 * Frames) - 2} ", (string)errors[^1]["detail"]!, StringComparison.Ordinal);
        var gaps = await server.Api.ItemsAsync("channels/news/gaps?limit=5000");
        Assert.InRange(gaps.Length, 100, 200);
        Assert.Equal(Frames, gaps.Sum(gap => (int)gap["frames"]!));
    }

    private static int StandsFor(JsonNode news) => 1 + int.Parse($"0{LeftOut().Match((string)news["detail"]!).Groups[1]}", null);

    [GeneratedRegex(@"\((\d+) more before it")]
    private static partial Regex LeftOut();
}
