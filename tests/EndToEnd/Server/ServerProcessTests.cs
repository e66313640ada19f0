using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;

namespace Framewatch.EndToEndTests;

/// <summary>A damaged MPEG-TS clip with sound and a black stretch, and what <c>analyze</c> makes of it.</summary>
public sealed class AnalyzedClip : IAsyncLifetime, IDisposable
{
    private readonly TempFolder folder = new();

    public string Path => folder["clip.ts"];

    public string[] Table { get; private set; } = [];

    public JsonNode Report { get; private set; } = new JsonObject();

    public async Task InitializeAsync()
    {
        // The first black outlasts any pause of a programme, and is raised late. The second stays a note.
        await ChildProcess.RunFFmpegAsync(
            "-f", "lavfi", "-i", "testsrc2=s=352x288:r=25:d=12,drawbox=t=fill:c=black:enable='between(t,4,8.5)+between(t,10,11)'",
            "-f", "lavfi", "-i", "sine=d=12",
            "-c:v", "mpeg2video", "-b:v", "1M", "-threads", "1", "-c:a", "mp2", Path);
        var packets = (await File.ReadAllBytesAsync(Path)).Chunk(188).Where((_, index) => index % 700 is not (> 690));
        await File.WriteAllBytesAsync(Path, [.. packets.SelectMany(packet => packet)]);
        var analysis = await ChildProcess.RunFramewatchAsync("analyze", Path, "--json", "--frames", folder["frames.csv"]);
        (Report, Table) = (JsonNode.Parse(analysis.Expect(0, 1).Output)!, await File.ReadAllLinesAsync(folder["frames.csv"]));
    }

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose() => folder.Dispose();
}

public sealed class ServerProcessTests(AnalyzedClip clip) : IClassFixture<AnalyzedClip>
{
    [Theory]
    [InlineData(Engine.Sqlite)]
    [InlineData(Engine.Postgres)]
    public async Task A_file_sent_once_gives_exactly_what_analyze_gives(Engine engine)
    {
        await using var server = await TestServer.StartAsync(engine);
        (await ChildProcess.RunFramewatchAsync(
            "node", "--once", "--server", $"{server.GrpcAddress}", "--channel", $"Das Erste HD={clip.Path}")).Expect(0);
        await server.RestartAsync();

        Assert.InRange(clip.Table.Length, 290, 302);
        Assert.Equal(clip.Table, await server.Api.FramesAsync("Das Erste HD"));
        Assert.Equal(
            Describe(clip.Report["segments"]!.AsArray(), "first_frame", "frames", "plms", "state"),
            Describe(
                await server.Api.ItemsAsync("channels/Das%20Erste%20HD/segments"), "first_frame", "frames", "plms", "state"));

        // A node reports transport errors by the second, not by the frame, so only that alarm's span may differ.
        string[] fields = ["kind", "severity", "first_frame", "last_frame", "value", "threshold", "raised_s"];
        var alarms = await server.Api.ItemsAsync("alarms");
        Assert.Contains(alarms, alarm => (string?)alarm["kind"] == "black");
        Assert.Contains(alarms, alarm => (string?)alarm["kind"] == "transport");
        Assert.Contains(clip.Report["alarms"]!.AsArray(), alarm => (string?)alarm!["kind"] == "transport");
        Assert.Equal(
            Describe(clip.Report["alarms"]!.AsArray().Where(alarm => (string?)alarm!["kind"] != "transport"), fields),
            Describe(alarms.Where(alarm => (string?)alarm["kind"] != "transport"), fields));
        Assert.NotEmpty(clip.Report["notes"]!.AsArray());
        Assert.Equal(
            Describe(clip.Report["notes"]!.AsArray(), "kind", "first_frame", "last_frame", "reason"),
            Describe(await server.Api.ItemsAsync("notes"), "kind", "first_frame", "last_frame", "reason"));
    }

    [Fact]
    public async Task A_killed_server_has_all_that_it_acknowledged_and_a_stopped_one_all_that_it_analysed()
    {
        var footage = new Footage { Black = (20, 150) };
        await using var database = new TestDatabase(Engine.Sqlite);
        await using var killed = await ServerProcess.StartAsync(database);
        await killed.Api.IgnoreContextAsync();
        await using var first = await ScriptedNode.ConnectAsync(killed.GrpcAddress, "news");
        await first.SendAsync(footage, 0, 110);
        await first.AcknowledgedAsync(60);
        await killed.Process.KillAsync();

        await using var stopped = await ServerProcess.StartAsync(database, portsOf: killed);
        Assert.False((bool)(await stopped.Api.GetAsync("channels/news"))["connected"]!);
        await using var second = await ScriptedNode.ConnectAsync(stopped.GrpcAddress, "news", first.Run);
        Assert.InRange(second.ResumeAt, first.Acknowledged, 110);
        await second.SendAsync(footage, 0, 213);
        await stopped.Api.ChannelAsync("news", channel => (int)channel["frames_analyzed"]! == 213);

        var rival = await ChildProcess.RunFramewatchAsync(
            "server", "--data", database.Data, "--http-port", "0", "--grpc-port", "0");
        Assert.Contains("another server is using the data folder", rival.Expect(2).Errors);
        await using var viewer = await LiveClient.ConnectAsync(stopped.HttpAddress);
        (await stopped.Process.StopAsync()).Expect(0);
        await second.AcknowledgedAsync(213);
        Assert.Equal(System.Net.WebSockets.WebSocketCloseStatus.EndpointUnavailable, await viewer.Closed);

        await using var last = await Server.ProcessingServer.StartAsync(
            new() { Data = database.Data, HttpPort = 0, GrpcPort = 0 });
        using var api = new Api(last.HttpAddress);
        Assert.Equal(await footage.TableAsync(213), await api.FramesAsync("news"));
        var alarm = Assert.Single(await api.ItemsAsync("alarms?kind=black"));
        Assert.Equal((20, 149), ((int)alarm["first_frame"]!, (int)alarm["last_frame"]!));
    }

    [Fact]
    public async Task A_server_that_cannot_start_says_why_in_one_line_and_keeps_passwords_to_itself()
    {
        using var folder = new TempFolder();
        using var taken = new TcpListener(IPAddress.Loopback, 0);
        taken.Start();

        // Bound but not listening, so that connections to it are refused.
        using var closed = new Socket(SocketType.Stream, ProtocolType.Tcp);
        closed.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        (int Exit, string Cause, string[] Flags)[] cases =
        [
            (2, "address already in use", ["--http-port", $"{((IPEndPoint)taken.LocalEndpoint).Port}"]),
            (2, "use an IP address", ["--http-port", "0", "--listen", "everywhere"]),
            (2, "not a PostgreSQL connection", ["--http-port", "0", "--database", "mysql:hunter2"]),
            (3, "cannot open the database tv on 127.0.0.1",
                ["--http-port", "0", "--database",
                    $"postgres://u:hunter2@127.0.0.1:{((IPEndPoint)closed.LocalEndPoint!).Port}/tv"]),
        ];
        foreach (var (exit, cause, flags) in cases)
        {
            var errors = (await ChildProcess.RunFramewatchAsync(["server", "--data", folder.Path, "--grpc-port", "0", .. flags]))
                .Expect(exit).Errors;
            Assert.Contains(cause, Assert.Single(errors.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
            Assert.DoesNotContain("hunter2", errors);
        }
    }

    private static string[] Describe(IEnumerable<JsonNode?> items, params string[] fields) =>
        [.. items.Select(item => string.Join(' ', fields.Select(field => item![field]?.ToString())))
            .Order(StringComparer.Ordinal)];
}
