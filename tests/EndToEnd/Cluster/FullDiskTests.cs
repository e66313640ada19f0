using System.Net;
using System.Text.RegularExpressions;
using Framewatch.Analysis;
using Microsoft.Data.Sqlite;

namespace Framewatch.EndToEndTests;

/// <summary>Each process has a small disk of its own, in a mount namespace, which the test fills from outside.</summary>
public sealed class FullDiskTests
{
    private const int OldSegments = 300;
    private const int NewSegments = 20;

    [NamespaceFact]
    public async Task A_server_reports_a_full_disk_and_stores_everything_once_there_is_room()
    {
        using var folder = new TempFolder();
        await using var server = OnSmallDisk(folder, "server", "--http-port", "0", "--grpc-port", "0");
        await Wait.UntilAsync(() => server.Output.Contains("Nodes connect", StringComparison.Ordinal) || server.HasExited);
        var addresses = Regex.Matches(server.Output, @"http://\S+").Select(match => new Uri(match.Value)).ToList();
        using var api = new Api(addresses[0]);
        await api.IgnoreContextAsync();
        var footage = new Footage { Black = (150, 300) };
        await using var node = await ScriptedNode.ConnectAsync(addresses[1], "news");
        await node.SendAsync(footage, 0, 100);
        await node.AcknowledgedAsync(100);

        var ballast = Fill(server, folder);
        await node.SendAsync(footage, 100, 280);
        var report = await Wait.ForAsync(() => api.ItemsAsync("servers"), all => !(bool)all[0]["storing"]!);
        Assert.Contains("disk is full", (string?)report[0]["storage_problem"]);
        await api.ChannelAsync("news", channel => (string?)channel["state"] == "red");
        File.Delete(ballast);
        await node.SendAsync(footage, 280, 400);
        await node.CloseAsync();

        Assert.Contains("disk is full", server.Errors);
        Assert.Equal(await footage.TableAsync(400), await api.FramesAsync("news"));
        Assert.Single(await api.ItemsAsync("alarms?kind=black"));
        using var copy = new TempFolder();
        server.Signal(19);
        File.Copy($"{Inside(server, folder)}/framewatch.db", copy["db"]);
        File.Copy($"{Inside(server, folder)}/framewatch.db-wal", copy["db-wal"]);
        await using var database = new SqliteConnection($"Data Source={copy["db"]};Pooling=false");
        await database.OpenAsync();
        await using var check = new SqliteCommand("PRAGMA integrity_check", database);
        Assert.Equal("ok", await check.ExecuteScalarAsync());
    }

    /// <summary>A log whose new pages fit neither in the free room nor in the reserve could never be emptied again.</summary>
    [NamespaceFact]
    public async Task A_channel_that_has_just_been_stored_is_deleted_though_the_disk_fills_at_once()
    {
        using var folder = new TempFolder();
        await using var server = OnSmallDisk(folder, "server", "--http-port", "0", "--grpc-port", "0");
        using var api = await ApiOfAsync(server);
        var grpc = new Uri(Regex.Matches(server.Output, @"http://\S+")[1].Value);
        await using var node = await ScriptedNode.ConnectAsync(grpc, "a");
        await node.SendAsync(new Footage(), 0, 200);
        await node.CloseAsync();
        Fill(server, folder);

        Assert.InRange(new FileInfo($"{Inside(server, folder)}/framewatch.db-wal").Length, 0, 320_000);
        Assert.Equal(HttpStatusCode.NoContent, (await api.Http.DeleteAsync("channels/a")).StatusCode);
    }

    [NamespaceFact]
    public async Task A_channel_is_deleted_on_a_full_disk_and_its_room_comes_back()
    {
        using var folder = new TempFolder();
        await using var server = await OnFullDiskAsync(folder, "keep_free: 0");
        using var api = await ApiOfAsync(server);

        Assert.Equal(HttpStatusCode.NoContent, (await api.Http.DeleteAsync("channels/old")).StatusCode);

        Assert.Equal("new", (string?)Assert.Single(await api.ItemsAsync("channels"))["name"]);
        Assert.Equal(1 + (50 * NewSegments), (await api.FramesAsync("new")).Length);
        Assert.InRange(new DriveInfo($"{Inside(server, folder)}/disk").AvailableFreeSpace, 1_500_000, long.MaxValue);
    }

    [NamespaceFact]
    public async Task Retention_by_age_works_on_a_full_disk()
    {
        using var folder = new TempFolder();
        await using var server = await OnFullDiskAsync(folder, "keep_free: 0, frames: {age: 1h}");
        using var api = await ApiOfAsync(server);

        await Wait.ForAsync(() => api.ItemsAsync("channels/old/segments?limit=1"), segments => segments.Length == 0);

        Assert.Equal(1 + (50 * NewSegments), (await api.FramesAsync("new")).Length);
    }

    [NamespaceFact]
    public async Task The_oldest_history_gives_way_before_the_disk_is_full_and_the_admin_is_told()
    {
        using var folder = new TempFolder();
        await using var server = await OnFullDiskAsync(folder, "");
        using var api = await ApiOfAsync(server);

        var told = await Wait.ForAsync(
            () => api.ItemsAsync("servers"), all => all[0]["disk_warning"] is not null && (long)all[0]["disk_free_bytes"]! > 6e5);

        Assert.True((bool)told[0]["storing"]!);
        Assert.InRange((await api.ItemsAsync("channels/old/segments?limit=5000")).Length, 1, OldSegments - 1);
        Assert.Equal(1 + (50 * NewSegments), (await api.FramesAsync("new")).Length);
        Assert.Equal("Degraded", await api.Http.GetStringAsync("/readyz"));
        Assert.Contains("framewatch_disk_low 1\n", await api.Http.GetStringAsync("/metrics"));
        Assert.Contains("disk is nearly full", server.Errors);
    }

    [NamespaceFact]
    public async Task A_node_reports_a_full_disk_and_records_what_it_cost()
    {
        using TempFolder folder = new(), clips = new();
        await ChildProcess.RunFFmpegAsync(
            "-f", "lavfi", "-i", "color=gray:s=320x180:d=1,noise=alls=60:allf=t", clips["noise.y4m"]);
        await File.WriteAllTextAsync(clips["node.yaml"], "buffer: 1MiB");
        await using var server = await TestServer.StartAsync();
        using var cable = new Cable { TargetPort = server.GrpcAddress.Port, IsCut = true };
        await using var node = OnSmallDisk(
            folder, "node", "--server", $"127.0.0.1:{cable.Port}", "--config", clips["node.yaml"],
            $"--channel=news={clips["noise.y4m"]}");
        await Wait.UntilAsync(() => node.Errors.Contains("the disk is full", StringComparison.Ordinal));
        await Wait.UntilAsync(() => node.Errors.Contains("because the spool cannot be written", StringComparison.Ordinal));

        cable.IsCut = false;
        await server.Api.ChannelAsync("news", channel => (int)channel["frames_missed"]! > 0 && (int)channel["behind_s"]! == 0);
        (await node.StopAsync()).Expect(0);

        var gaps = await server.Api.ItemsAsync("channels/news/gaps");
        var channel = await server.Api.GetAsync("channels/news");
        var rows = (await server.Api.FramesAsync("news"))[1..];
        Assert.Contains(gaps, gap => (string?)gap["cause"] == "spool_failed");
        Assert.Equal(rows.Length + (int)channel["frames_missed"]! - 1, int.Parse(rows[^1].Split(',')[0], provider: null));
    }

    private static ChildProcess OnSmallDisk(TempFolder data, params string[] arguments) => new("unshare",
    [
        "--map-root-user", "--mount", "sh", "-c", """mount -t tmpfs -o size=6m small "$0" && exec "$@" --data "$0" """, data.Path,
        ChildProcess.Executable, .. arguments,
    ]);

    /// <summary>Starts on a disk that two channels' history and another file have filled, but for the reserve.</summary>
    private static async Task<ChildProcess> OnFullDiskAsync(TempFolder folder, string retention)
    {
        await using (var earlier = await TestServer.StartAsync())
        {
            var random = new Random(1);
            (Health, float[]) Measure(long frame) => (Health.Green, [.. Metrics.All.Select(_ => random.NextSingle())]);
            var now = DateTimeOffset.UtcNow;
            await (await StoredHistory.CreateAsync(earlier, "old")).AddFramesAsync(now.AddHours(-3), OldSegments, Measure);
            await (await StoredHistory.CreateAsync(earlier, "new")).AddFramesAsync(now.AddMinutes(-9), NewSegments, Measure);
            await earlier.StopAsync();
            File.Copy($"{earlier.Database.Data}/framewatch.db", folder["framewatch.db"]);
        }

        await File.WriteAllTextAsync(folder["server.yaml"], $"retention: {{{retention}}}");
        const string Script = """
            mkdir "$0/disk" && mount -t tmpfs -o size=6m small "$0/disk" && cp "$0/framewatch.db" "$0/disk" || exit
            head -c 600K /dev/zero >"$0/disk/reserve"
            head -c 6M /dev/zero >"$0/disk/other" 2>&-
            exec "$@" --data "$0/disk" --config "$0/server.yaml"
            """;
        return new("unshare",
        [
            "--map-root-user", "--mount", "sh", "-c", Script, folder.Path,
            ChildProcess.Executable, "server", "--http-port", "0", "--grpc-port", "0",
        ]);
    }

    private static async Task<Api> ApiOfAsync(ChildProcess server)
    {
        await Wait.UntilAsync(() => server.Output.Contains("Nodes connect", StringComparison.Ordinal) || server.HasExited);
        Assert.False(server.HasExited, server.Errors);
        return new Api(new Uri(Regex.Match(server.Output, @"http://\S+").Value));
    }

    private static string Inside(ChildProcess process, TempFolder data) => $"/proc/{process.Id}/root{data.Path}";

    private static string Fill(ChildProcess process, TempFolder data)
    {
        var path = $"{Inside(process, data)}/ballast";
        using var ballast = new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0);
        Assert.Throws<IOException>(() => ballast.Write(new byte[8 << 20]));
        return path;
    }
}
