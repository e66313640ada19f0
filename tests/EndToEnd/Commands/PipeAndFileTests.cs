using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using System.Xml.Linq;

namespace Framewatch.EndToEndTests;

/// <summary>The commands as a shell uses them.</summary>
public sealed class PipeAndFileTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task An_output_never_replaces_an_input_by_any_of_its_names_but_may_replace_a_copy()
    {
        var clean = await File.ReadAllBytesAsync(await Clips.MakeAsync(folder["clip.ts"], 1));
        string[] calls =
        [
            "ln -s clip.ts soft.ts; fw impair clip.ts soft.ts --level 6",
            "ln clip.ts hard.ts; fw analyze clip.ts --frames hard.ts",
            "fw impair - clip.ts --level 6 <clip.ts",
            "fw analyze file://$PWD/clip.ts --frames clip.ts",
            "fw analyze lavfi:testsrc2=d=1 --sound clip.ts --frames clip.ts",
        ];

        foreach (var call in calls)
        {
            Assert.Contains("this is the input", (await RunAsync(call)).Expect(2).Errors);
        }

        (await RunAsync("cp -p clip.ts copy.ts; fw impair clip.ts copy.ts --level 6")).Expect(0);
        Assert.Equal(clean, await File.ReadAllBytesAsync(folder["clip.ts"]));
    }

    [Fact]
    public async Task Impair_ends_when_its_reader_does()
    {
        await Clips.MakeAsync(folder["clip.ts"], 1);

        var done = await RunAsync(
            "while cat clip.ts; do :; done | (fw impair - - --level 1) | head -c 9999 >start.ts; exit ${PIPESTATUS[1]}");

        done.Expect(0);
        Assert.Equal(File.ReadAllBytes(folder["clip.ts"])[..9999], File.ReadAllBytes(folder["start.ts"]));
    }

    [Theory]
    [InlineData("interrupted")]
    [InlineData("error")]
    public async Task Standard_input_that_falls_silent_can_be_interrupted_and_one_that_fails_is_no_clean_end(string end)
    {
        var clip = await Clips.MakeAsync(folder["clip.ts"], 8, size: "160x96");
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        await using var analyze =
            Shell($"fw analyze - --json --frames frames.csv </dev/tcp/127.0.0.1/{((IPEndPoint)listener.LocalEndpoint).Port}");
        using var writer = await listener.AcceptSocketAsync().WaitAsync(Wait.Limit);
        await writer.SendAsync(await File.ReadAllBytesAsync(clip));
        await Wait.UntilAsync(() => File.Exists(folder["frames.csv"]));
        await UntilIdleAsync(analyze.Id);
        if (end == "error")
        {
            writer.Close(timeout: 0);
        }

        var report = JsonNode.Parse((await (end == "error" ? analyze.FinishAsync() : analyze.StopAsync())).Expect(0, 1).Output)!;
        Assert.Equal(end, (string?)report["events"]!.AsArray()[^1]!["kind"]);
    }

    [Fact]
    public async Task Standard_input_takes_the_options_of_a_pipe()
    {
        await Clips.MakeAsync(folder["clip.ts"], 1, size: "160x96");
        await using var analyze = Shell("fw analyze - --json --option blocksize=4096 --option rw_timeout=1000000 <clip.ts");
        Assert.Equal(25, (int)JsonNode.Parse((await analyze.FinishAsync()).Expect(0, 1).Output)!["frames"]!);
    }

    [Theory]
    [InlineData("mkfifo clip; fw predict fit clip", "must be a file, not a pipe")]
    [InlineData("ffmpeg -v error -f lavfi -i testsrc2=d=4 -c:v mpeg4 -q 2 a.mp4; fw analyze - <a.mp4", "its index first")]
    public async Task What_a_pipe_cannot_carry_is_named(string call, string cause) =>
        Assert.Contains(cause, (await RunAsync(call)).Expect(2).Errors);

    [Fact]
    public async Task A_test_that_cannot_read_its_token_still_leaves_a_report_for_CI()
    {
        (await RunAsync("fw test --server 127.0.0.1:1 --channel a --duration 1 --token-file gone --junit a.xml")).Expect(2);

        Assert.Contains("no such file", Assert.Single(XDocument.Load(folder["a.xml"]).Descendants("error")).Value);
    }

    [Fact]
    public async Task A_printed_profile_keeps_its_names_in_any_locale()
    {
        await File.WriteAllTextAsync(folder["in.yaml"], "channels:\n  Первый: { require_sound: true }\n");

        (await RunAsync("export LC_ALL=de_DE.ISO-8859-1; fw profile in.yaml >out.yaml")).Expect(0);

        Assert.Contains("Первый", await File.ReadAllTextAsync(folder["out.yaml"]));
    }

    private static async Task UntilIdleAsync(int id)
    {
        using var process = Process.GetProcessById(id);
        for (var before = TimeSpan.MinValue; before != process.TotalProcessorTime; process.Refresh())
        {
            before = process.TotalProcessorTime;
            await Task.Delay(TimeSpan.FromMilliseconds(200));
        }
    }

    /// <summary>In the script, <c>fw</c> becomes the program, in place of the shell that calls it.</summary>
    private ChildProcess Shell(string script) =>
        new("bash", ["-c", $$"""cd "$1"; fw() { exec "$0" "$@"; }; {{script}}""", ChildProcess.Executable, folder.Path]);

    private async Task<Finished> RunAsync(string script)
    {
        await using var shell = Shell(script);
        return await shell.FinishAsync();
    }
}
