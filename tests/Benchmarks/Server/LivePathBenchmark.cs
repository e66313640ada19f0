using System.CommandLine;
using Framewatch.Harness;

namespace Framewatch.Benchmarks;

/// <summary>One channel at 60 frames a second, from node to viewer. A small picture shows what allocation owes to size.</summary>
internal static class LivePathBenchmark
{
    private const int SmallSeconds = 10;

    public static Command Command()
    {
        var (clip, seconds) = (LiveRig.ClipArgument(), LiveRig.SecondsOption(120));
        var browser =
            new Option<string>("--browser") { Description = "A Chromium program, which then shows the page meanwhile." };
        var command = new Command("live-path", "Plays one 1080p60 channel through a node and a server to a viewer.")
        {
            clip, seconds, browser,
        };
        command.SetAction(async (call, _) =>
        {
            MarkdownTable.Start(
                "Picture", "Seconds", "Frames at the viewer", "Missed", "Compression", "Previews a second",
                "Capture to viewer, median", "p99",
                "Node: cores", "peak memory", "allocated a frame", "Server: cores", "peak memory", "allocated a frame");
            await MeasureAsync(call.GetRequiredValue(clip), "1920x1080", call.GetValue(seconds), call.GetValue(browser));
            await MeasureAsync(
                call.GetRequiredValue(clip), "480x270", Math.Min(SmallSeconds, call.GetValue(seconds)), call.GetValue(browser));
        });
        return command;
    }

    private static async Task MeasureAsync(FileInfo clip, string size, int seconds, string? browser)
    {
        using var folder = new TempFolder();
        LiveRig.Retime(clip, size, 60, folder["loop.y4m"]);
        await using var rig = await LiveRig.StartAsync([folder["loop.y4m"]]);
        await using var viewer = await LiveClient.ConnectAsync(rig.Server.HttpAddress);
        await using var page = browser is null ? null : new ChildProcess(
            browser,
            [
                "--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking", "--no-proxy-server",
                "--window-size=960,600",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--remote-debugging-port=0",
                $"--user-data-dir={folder["browser"]}",
                $"{rig.Server.HttpAddress}",
            ]);
        await viewer.ViewAsync(960, rig.Channels);
        await Wait.ForAsync(
            () => rig.Server.Api.ItemsAsync("servers"), servers => (int)servers[0]["viewers"]! == (page is null ? 1 : 2));
        await Task.Delay(TimeSpan.FromSeconds(3));

        var (got, node, server) = await rig.WatchAsync(viewer, seconds);
        MarkdownTable.Row(
        [
            size, $"{seconds}", $"{got.Values.Length}", $"{await rig.TotalAsync("frames_missed")}",
            $"{(double)await rig.TotalAsync("bytes_raw") / await rig.TotalAsync("bytes_received"):0.0}:1",
            $"{(double)got.Previews.Length / seconds:0.0}", $"{got.Age(0.5):0} ms", $"{got.Age(0.99):0} ms",
            .. new[] { node, server }.SelectMany(usage => new[]
            {
                $"{usage.Cpu.TotalSeconds / seconds:0.00}", $"{usage.PeakMemoryBytes / 1e6:0} MB",
                $"{usage.AllocatedBytes / 1e3 / got.Values.Length:0.0} kB",
            }),
        ]);
    }
}
