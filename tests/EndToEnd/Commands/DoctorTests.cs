using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using Framewatch.Cli;
using Framewatch.Frames;
using Framewatch.Server;

namespace Framewatch.EndToEndTests;

public sealed class DoctorTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_working_rig_passes_and_each_wrong_way_to_its_server_is_named()
    {
        await using var server =
            await TestServer.StartAsync(Engine.Postgres, settings => settings with { Tls = new() { Always = true } });
        var (token, viewer) = (await server.TokenAsync(Role.Node), await server.TokenAsync(Role.Viewer));
        await File.WriteAllTextAsync(
            folder["node.yaml"], $"servers: [{server.GrpcAddress}]\ntoken: {token}\nfingerprint: {server.Fingerprint}\n");

        var report = JsonNode.Parse((await ChildProcess.RunFramewatchAsync(
            "doctor", "--json", "--node-config", folder["node.yaml"], "--data", folder["new"],
            "--database", server.Database.Connection)).Expect(0).Output)!;

        var checks = report["checks"]!.AsArray().ToLookup(check => $"{check!["check"]}");
        Assert.Equal(
            ["ffmpeg", "previews", "vectors", "devices", "socket_buffers", "clock", "data_folder", "database", "server"],
            checks.Select(group => group.Key));
        Assert.All(checks["server"].Concat(checks["database"]), check => Assert.Equal("ok", $"{check!["status"]}"));
        Assert.Equal(3, checks["clock"].Count());
        Assert.All(
            checks.SelectMany(group => group), check => Assert.Equal($"{check!["status"]}" == "ok", check["remedy"] is null));
        Assert.False(Directory.Exists(folder["new"]));

        string[] pinned = [server.Fingerprint!];
        await FailsAsync("needs a token", server.GrpcAddress, null, pinned);
        await FailsAsync("needs the role node", server.GrpcAddress, viewer, pinned);
        await FailsAsync("not trusted", server.GrpcAddress, token, []);
        await FailsAsync("not the gRPC port", server.HttpAddress, token, pinned);
        await server.Database.SetReachableAsync(false);
        await Wait.ForAsync(() => LinkAsync(server.GrpcAddress, token, pinned), found => found.Detail.Contains("not ready"));
        Assert.Equal(CheckStatus.Failed, StorageChecks.Database(server.Settings).Single().Status);
        await server.Database.SetReachableAsync(true);
        await server.StopAsync();
        await FailsAsync("refused", server.GrpcAddress, token, pinned);
    }

    [Fact]
    public async Task A_database_that_cannot_be_read_fails_and_a_processor_without_vectors_warns()
    {
        await File.WriteAllTextAsync(SqliteEngine.PathIn(folder.Path), "what a failing disk has left of a database");
        await using var doctor = new ChildProcess(
            ChildProcess.Executable, ["doctor", "--data", folder.Path],
            new Dictionary<string, string> { ["DOTNET_EnableHWIntrinsic"] = "0" });

        var output = (await doctor.FinishAsync()).Expect(3).Output;

        Assert.Matches(@"failed +database .*not a database.*\n +Put a back-up", output);
        Assert.Matches(@"warning +vectors .*\n +In a virtual machine", output);
    }

    [Fact]
    public void What_a_machine_lacks_is_found_with_its_remedy()
    {
        (string Path, string Text)[] files =
        [
            ("dev/video0", ""), ("sys/class/video4linux/video0/name", "USB Video\n"), ("dev/snd/pcmC1D0c", ""),
            ("dev/snd/pcmC1D0p", ""), ("proc/sys/net/core/rmem_max", "212992\n"),
        ];
        foreach (var (path, text) in files)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(folder[path])!);
            File.WriteAllText(folder[path], text);
        }

        Assert.Equal(
            [$"Ok v4l2:{folder["dev/video0"]} (USB Video)", "Warning this FFmpeg cannot read alsa:hw:1,0"],
            MachineChecks.Devices(folder.Path, device => device == "v4l2").Select(found => $"{found.Status} {found.Detail}"));
        Assert.Contains("208 KiB, so", MachineChecks.SocketBuffers(folder.Path).Detail);
        Assert.Contains(
            "lacks the hevc decoder; an 'ffmpeg' program",
            MachineChecks.Parts("", name => name != "hevc", _ => true, hasProgram: false).Detail);
        Assert.Equal(CheckStatus.Ok, MachineChecks.Vectors(SimdLevel.Bits128, Architecture.Arm64).Status);
        Assert.Equal("90 s behind it", ClockChecks.Against("it", TimeSpan.FromSeconds(90)).Detail);
        Assert.Equal(CheckStatus.Failed, StorageChecks.Folder(new() { Data = folder["dev/video0/data"] }).Status);
    }

    private static async Task<Finding> LinkAsync(Uri server, string? token, string[] fingerprints) =>
        (await LinkChecks.RunAsync(server, new() { Token = token, Fingerprints = fingerprints }, default))[0];

    private static async Task FailsAsync(string said, Uri server, string? token, string[] fingerprints)
    {
        var found = await LinkAsync(server, token, fingerprints);
        Assert.Contains(said, found.Detail);
        Assert.True(found is { Status: CheckStatus.Failed, Remedy: not null });
    }
}
