using Framewatch.Server;

namespace Framewatch.EndToEndTests;

public sealed class PythonClientTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Incidents_are_listed_page_by_page_and_acknowledged()
    {
        await using var server = await TestServer.StartAsync();
        await server.Api.WatchOnlyAsync("black");
        foreach (var channel in new[] { "a & b", "other" })
        {
            await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, channel);
            await node.SendAsync(new Footage { Black = (10, 40) }, 0, 50);
            await node.CloseAsync();
        }

        await using var python = new ChildProcess(
            Scripts.Python,
            [
                "-c", $"""
                import framewatch
                lab = framewatch.Framewatch("{server.HttpAddress}")
                [incident] = lab.incidents(channel="a & b", open=False, from_="2020-01-01T01:00:00+01:00")
                lab.acknowledge(incident, "seen")
                print([(a["raised_s"], a["acknowledgement"] is not None) for a in lab.alarms(limit=1)], list(lab.notes()))
                """,
            ],
            new Dictionary<string, string> { ["PYTHONPATH"] = Scripts.PathOf("python") });

        Assert.Equal("[(1.2, False), (1.2, True)] []\n", (await python.FinishAsync()).Expect(0).Output);
    }

    [Fact]
    public async Task The_pytest_example_passes_over_TLS_and_needs_the_right_token_and_fingerprint()
    {
        await using var server = await TestServer.StartAsync(change: settings => settings with { Tls = new() { Always = true } });
        await server.Api.WatchOnlyAsync("black", "no_video", "freeze");
        var (token, fingerprint) = (await server.TokenAsync(Role.Engineer), server.Fingerprint!);
        using var api = server.With(token);
        await using var node = ChildProcess.Framewatch(
            "node", "--server", $"{server.GrpcAddress}", "--token", await server.TokenAsync(Role.Node),
            "--fingerprint", fingerprint, "--channel", $"Box 3={await Clips.MakeAsync(folder["clean.ts"], 4)}");
        await api.ChannelAsync("Box 3", channel => (long)channel["frames_analyzed"]! >= 25);
        async Task<Finished> PythonAsync(string token, string fingerprint, params string[] arguments)
        {
            await using var python = new ChildProcess(Scripts.Python, arguments, new Dictionary<string, string>
            {
                ["PYTHONPATH"] = Scripts.PathOf("python"),
                ["FRAMEWATCH_URL"] = $"{server.HttpAddress}",
                ["FRAMEWATCH_TOKEN"] = token,
                ["FRAMEWATCH_FINGERPRINT"] = fingerprint,
                ["BOX_CHANNEL"] = "Box 3",
            });
            return await python.FinishAsync();
        }

        var example = PythonAsync(token, fingerprint, "-m", "pytest", "-q", "--basetemp", folder["t"], Scripts.PathOf("python"));
        async Task RaisesAsync(string error, string token, string fingerprint) => Assert.Contains(
            error,
            (await PythonAsync(token, fingerprint, "-c", "import framewatch as f; f.Framewatch().mark('Box 3').wait('black', 1)"))
                .Expect(1).Errors);

        await RaisesAsync("another fingerprint", token, new string('0', 64));
        await RaisesAsync("is not trusted", token, "");
        await RaisesAsync("FramewatchError", await server.TokenAsync(Role.Viewer), fingerprint);
        await RaisesAsync("BoxFailed: The picture did not show 'black'", token, fingerprint);
        var named =
            "import framewatch as f; print(f.Framewatch().call('GET', 'channels/Box 3')['name']); f.Framewatch('http://a:b')";
        var (_, output, errors) = await PythonAsync(token, fingerprint, "-c", named);
        Assert.Equal("Box 3\n", output);
        Assert.Contains("FramewatchError: the address must be", errors);
        Assert.Contains("2 passed", (await example).Expect(0).Output);
        var run = await api.GetAsync($"test-runs/{(await api.ItemsAsync("test-runs"))[0]["id"]}");
        var mark = Assert.Single(run["findings"]!["marks"]!.AsArray(), mark => (string?)mark!["label"] == "play");
        Assert.Equal("seen", (string?)mark!["timings"]![0]!["outcome"]);
    }
}
