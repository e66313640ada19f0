using System.CommandLine;
using System.Diagnostics;
using System.Text.Json.Nodes;
using Framewatch.Harness;

namespace Framewatch.Benchmarks;

/// <summary>
/// One 1080p60 channel over a link that the kernel holds to Gigabit Ethernet's rate, with more and more noise in the
/// picture. The link is the loopback device of a network namespace of its own, so it needs no root and touches nothing else.
/// </summary>
internal static class GigabitBenchmark
{
    // Beyond what the kernel counts, Ethernet spends 24 bytes on each frame's preamble, checksum and gap.
    private const string Shape = "ip link set lo up mtu 1500 "
        + "&& tc qdisc add dev lo root tbf rate 1gbit burst 256kb latency 20ms overhead 24 && exec \"$@\"";

    public static Command Command()
    {
        var (clip, seconds) = (LiveRig.ClipArgument(), LiveRig.SecondsOption(30));
        var noises = new Option<int[]>("--noise")
        {
            Description = "The strength of FFmpeg's noise filter, from 0 to 100. Give it once for each run.",
            DefaultValueFactory = _ => [0, 4, 30],
        };
        var inside = new Option<bool>("--inside") { Hidden = true };
        var command = new Command("gigabit", "Sends one 1080p60 channel over a link held to 1 Gbit/s.")
        {
            clip, noises, seconds, inside,
        };
        command.SetAction(async (call, cancellation) =>
        {
            if (!call.GetValue(inside))
            {
                string[] again = [Environment.ProcessPath!, .. Environment.GetCommandLineArgs()[1..], inside.Name];
                using var shaped = Process.Start("unshare", ["--net", "--map-root-user", "sh", "-c", Shape, "sh", .. again]);
                await shaped.WaitForExitAsync(cancellation);
                return shaped.ExitCode;
            }

            MarkdownTable.Start(
                "Noise added", "Noise measured", "Compression", "On the link, Mbit/s", "Frames due", "Analysed", "Missed",
                "Age, median", "p99", "Cause of the gaps");
            foreach (var noise in call.GetRequiredValue(noises))
            {
                await MeasureAsync(call.GetRequiredValue(clip), noise, call.GetValue(seconds));
            }

            return 0;
        });
        return command;
    }

    private static async Task MeasureAsync(FileInfo clip, int noise, int seconds)
    {
        using var folder = new TempFolder();
        LiveRig.Retime(clip, $"1920x1080,noise=alls={noise}:allf=t", 60, folder["loop.y4m"]);
        await using var rig = await LiveRig.StartAsync([folder["loop.y4m"]], awaitLive: false);
        await using var viewer = await LiveClient.ConnectAsync(rig.Server.HttpAddress);
        await Task.Delay(TimeSpan.FromSeconds(5));

        var (sent, missed) = (await SentAsync(), await rig.TotalAsync("frames_missed"));
        var (got, _, _) = await rig.WatchAsync(viewer, seconds);
        (sent, missed) = (await SentAsync() - sent, await rig.TotalAsync("frames_missed") - missed);
        var gaps = await rig.Server.Api.ItemsAsync($"channels/{rig.Channels[0]}/gaps");
        MarkdownTable.Row(
            $"{noise}", $"{got.Values.Average(frame => (double)frame.Values[Analysis.Metrics.IndexOf("noise")]):0.0}",
            $"{(double)await rig.TotalAsync("bytes_raw") / await rig.TotalAsync("bytes_received"):0.00}:1",
            $"{sent * 8e-6 / seconds:0}", $"{60 * seconds:N0}", $"{got.Values.Length:N0}", $"{missed:N0}",
            $"{got.Age(0.5):0} ms", $"{got.Age(0.99):0} ms", string.Join(", ", gaps.Select(gap => $"{gap["cause"]}").Distinct()));
    }

    private static async Task<long> SentAsync()
    {
        await using var tc = new ChildProcess("tc", ["-s", "-j", "qdisc", "show", "dev", "lo"]);
        return (long)JsonNode.Parse((await tc.FinishAsync()).Expect(0).Output)![0]!["bytes"]!;
    }
}
