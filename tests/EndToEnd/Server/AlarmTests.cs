using System.Collections.Concurrent;
using System.Net;
using System.Net.Http.Json;
using Framewatch.Analysis;
using Framewatch.Frames;
using Framewatch.Server;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;

namespace Framewatch.EndToEndTests;

public sealed class AlarmTests
{
    private static readonly Footage Blackout = new() { Black = (100, 200) };

    [Fact]
    public async Task Another_server_on_the_same_database_shows_the_channel_and_its_evidence_and_fences_the_first()
    {
        await using var server = await TestServer.StartAsync(Engine.Postgres);
        await server.Api.IgnoreContextAsync();
        await using var second = await ProcessingServer.StartAsync(server.Settings with { HttpPort = 0, GrpcPort = 0 });
        using var api = new Api(second.HttpAddress);
        await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news");

        // The channel is red for only three seconds after its last frame, so the second server must be ready to show it.
        await Wait.UntilAsync(() => second.Services.GetRequiredService<Peers>().Heard().Count > 0);
        await api.ChannelAsync("news", channel => (bool)channel["connected"]!);
        await node.SendAsync(Blackout, 0, 195);
        await api.ChannelAsync("news", channel => (string?)channel["state"] == "red" && (int)channel["frames_analyzed"]! == 195);
        var rival = await Assert.ThrowsAsync<Grpc.Core.RpcException>(() => ScriptedNode.ConnectAsync(second.GrpcAddress, "news"));
        Assert.Equal(Grpc.Core.StatusCode.AlreadyExists, rival.StatusCode);

        await node.AcknowledgedAsync(195);
        var id = (string)Assert.Single(await api.ItemsAsync("alarms?kind=black"))["id"]!;
        await Wait.ForAsync(() => api.Http.GetAsync($"alarms/{id}/clip/28.jpg"), response => response.IsSuccessStatusCode);
        var evidence = await api.GetAsync($"alarms/{id}/evidence");
        var offsets = evidence["clip"]!.AsArray().Select(picture => (int)picture!["offset_ms"]!).ToList();
        Assert.InRange(offsets[0], -3000, -2800);
        Assert.InRange(offsets[^1], 2500, 3000);
        Assert.Equal([0xFF, 0xD8], (await api.Http.GetByteArrayAsync($"alarms/{id}/clip/0.jpg"))[..2]);

        // FFmpeg reads both files, and the samples are the very ones that were sent.
        using var folder = new TempFolder();
        using var worst = Blackout.Paint((long)evidence["frame"]!["number"]!);
        Assert.InRange(worst.Number, 100, 199);
        foreach (var name in new[] { "frame.png", "frame.y4m" })
        {
            await File.WriteAllBytesAsync(folder[name], await api.Http.GetByteArrayAsync($"alarms/{id}/{name}"));
            await ChildProcess.RunFFmpegAsync("-i", folder[name], "-f", "rawvideo", "-pix_fmt", "yuv420p", folder["frame.yuv"]);
            Assert.Equal(Samples(worst), await File.ReadAllBytesAsync(folder["frame.yuv"]));
        }

        // The run moves over, and what its old stream still sends is not stored.
        await using var moved = await ScriptedNode.ConnectAsync(second.GrpcAddress, "news", node.Run);
        await node.SendAsync(new Footage { Black = (0, 999) }, 195, 240);
        Assert.Equal(Grpc.Core.StatusCode.Aborted, (await node.EndingAsync()).StatusCode);
        await moved.SendAsync(Blackout, 0, 260);
        await moved.CloseAsync();
        Assert.Equal(await Blackout.TableAsync(260), await server.Api.FramesAsync("news"));
        var alarm = Assert.Single(await server.Api.ItemsAsync("alarms?kind=black"));
        Assert.Equal((id, 199), ((string)alarm["id"]!, (int)alarm["last_frame"]!));
    }

    [Fact]
    public async Task A_hook_sees_each_step_once_and_an_acknowledgement_outlives_later_commits()
    {
        var hook = new RecordingHook();
        await using var server = await TestServer.StartAsync(services: services => services.AddSingleton<IAlarmHook>(hook));
        await server.Api.IgnoreContextAsync();
        await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news");
        await node.SendAsync(Blackout, 0, 135);
        await node.AcknowledgedAsync(135);
        var id = (string)Assert.Single(await server.Api.ItemsAsync("alarms?kind=black&open=true"))["id"]!;
        (await server.Api.Http.PostAsJsonAsync($"alarms/{id}/acknowledgement", new { comment = "seen" }))
            .EnsureSuccessStatusCode();

        await node.SendAsync(Blackout, 135, 190);
        var channel = await server.Api.ChannelAsync(
            "news", channel => (string?)channel["state"] == "red" && (int)channel["frames_analyzed"]! == 190);
        Assert.Equal(
            "seen",
            (string?)channel["alarms"]!.AsArray().Single(open => (string?)open!["id"] == id)!["acknowledgement"]?["comment"]);
        await node.CloseAsync();

        Assert.Equal("seen", (string?)(await server.Api.GetAsync($"alarms/{id}"))["acknowledgement"]?["comment"]);
        Assert.Equal(
            [AlarmStep.Raised, AlarmStep.Escalated, AlarmStep.Cleared],
            hook.Steps.Where(step => step.Id == id).Select(step => step.Step));
        Assert.True(hook.Commits > 0);
    }

    [Theory]
    [InlineData(Engine.Sqlite)]
    [InlineData(Engine.Postgres)]
    public async Task Alarms_are_filtered_and_paged_newest_first(Engine engine)
    {
        await using var server = await TestServer.StartAsync(engine);
        var run = (await StoredHistory.CreateAsync(server, "news")).Run;
        var noon = RollupRow.StartOf(DateTimeOffset.UtcNow.AddDays(-1), 3600);
        var rows = Enumerable.Range(0, 30).Select(number => new AlarmRow
        {
            Id = $"{number * 7919 % 256:x2}",
            ChannelId = run.ChannelId,
            Channel = number < 20 ? "news" : "it's 100%",
            Kind = number % 3 == 0 ? "black" : "freeze",
            Severity = number % 2 == 0 ? Health.Red : Health.Yellow,
            StartedAt = noon.AddMinutes(number / 4),
            EndedAt = number == 1 ? null : noon.AddMinutes(number / 4).AddSeconds(30),
            AcknowledgedAt = number < 5 ? noon : null,
        }).ToList();
        await server.Get<Database>().WriteAsync(db => db.AddRangeAsync(rows), default);

        List<string> paged = [];
        for (var cursor = ""; cursor is not null;)
        {
            var page = await server.Api.GetAsync($"alarms?limit=7&cursor={cursor}");
            paged.AddRange(page["items"]!.AsArray().Select(alarm => (string)alarm!["id"]!));
            cursor = (string?)page["next_cursor"];
        }

        Assert.Equal(
            rows.OrderByDescending(row => row.StartedAt).ThenByDescending(row => row.Id, StringComparer.Ordinal)
                .Select(row => row.Id), paged);
        (string Query, int Count)[] filters =
        [
            ("channel=it's%20100%25", 10), ("channel=nothing", 0), ("kind=black&severity=red", 5), ("open=true", 1),
            ("acknowledged=false", 25),
            ($"from={Api.Time(noon.AddSeconds(130))}&to="
                + $"{Uri.EscapeDataString($"{noon.AddMinutes(3).ToOffset(TimeSpan.FromHours(2)):O}")}", 9),
        ];
        foreach (var (query, count) in filters)
        {
            Assert.Equal((query, count), (query, (await server.Api.ItemsAsync($"alarms?{query}")).Length));
        }

        Assert.Equal(HttpStatusCode.NotFound, (await server.Api.Http.GetAsync($"alarms/{rows[0].Id}/evidence")).StatusCode);
    }

    private static IEnumerable<(int Plane, int Y)> Rows(Frame frame) =>
        Enumerable.Range(0, PictureFormat.Planes)
            .SelectMany(plane => Enumerable.Range(0, frame[plane].Height).Select(y => (plane, y)));

    private static byte[] Samples(Frame frame) => [.. Rows(frame).SelectMany(row => frame[row.Plane].Row(row.Y).ToArray())];

    private sealed class RecordingHook : IAlarmHook
    {
        public ConcurrentQueue<(string Id, AlarmStep Step)> Steps { get; } = new();

        public int Commits { get; private set; }

        public void Record(FramewatchDb db, AlarmView alarm, AlarmStep step) => Steps.Enqueue((alarm.Id, step));

        public void Committed() => Commits++;
    }
}
