using System.CommandLine;
using System.Globalization;
using Framewatch.Harness;

namespace Framewatch.Benchmarks;

/// <summary>MPEG-2 channels with sound, decoded by a node, measured and stored by a server, and shown to one viewer.</summary>
internal static class LiveLoadBenchmark
{
    private const int Rate = 25;

    // Not measured, though a frame that is missed meanwhile counts.
    private const int SettleSeconds = 15;
    private const int WallWidth = 1920;

    public static Command Command()
    {
        var (clip, seconds) = (LiveRig.ClipArgument(), LiveRig.SecondsOption(60));
        var loads = new Option<string[]>("--load")
        {
            Description = "How many 1080i25 and 576i25 channels, as HD+SD. Give it once for each run.",
            DefaultValueFactory = _ => ["1+15"],
        };
        var command = new Command("live-load", "Plays many broadcast channels through a node and a server to a viewer.")
        {
            clip, loads, seconds,
        };
        command.SetAction(async (call, _) =>
        {
            using var folder = new TempFolder();
            Broadcast(call.GetRequiredValue(clip), "1920x1080", "15M", folder["hd.ts"]);
            Broadcast(call.GetRequiredValue(clip), "720x576", "4M", folder["sd.ts"]);
            MarkdownTable.Start(
                "1080i + 576i", "Frames due", "At the viewer", "Missed", "Age, median", "p99", "Previews a second, each tile",
                "Node, cores", "Server, cores", "Both, ms for a million pixels", "Node, MB", "Server, MB");
            foreach (var load in call.GetRequiredValue(loads))
            {
                int[] counts = [.. load.Split('+').Select(count => int.Parse(count, CultureInfo.InvariantCulture))];
                await MeasureAsync(folder, counts[0], counts[1], call.GetValue(seconds));
            }
        });
        return command;
    }

    private static void Broadcast(FileInfo clip, string size, string bitrate, string path)
    {
        FFmpegProgram.Run(
        [
            "-i", clip.FullName, "-f", "lavfi", "-i", "sine=440:sample_rate=48000", "-map", "0:v:0", "-map", "1:a",
            "-vf", $"scale={size},setfield=tff,setpts=N/{Rate}/TB", "-r", $"{Rate}", "-t", "4", "-shortest", "-aspect", "16:9",
            "-pix_fmt", "yuv420p", "-c:v", "mpeg2video", "-b:v", bitrate, "-flags", "+ilme+ildct", "-g", "12", "-bf", "2",
            "-c:a", "mp2", "-ac", "2", $"{path}.mkv",
        ]);

        // Long enough that opening it again is no part of the cost.
        FFmpegProgram.Run(["-stream_loop", "14", "-i", $"{path}.mkv", "-c", "copy", path]);
    }

    private static async Task MeasureAsync(TempFolder folder, int hd, int sd, int seconds)
    {
        await using var rig = await LiveRig.StartAsync(
            [.. Enumerable.Repeat(folder["hd.ts"], hd), .. Enumerable.Repeat(folder["sd.ts"], sd)], awaitLive: false);
        await using var viewer = await LiveClient.ConnectAsync(rig.Server.HttpAddress);
        await viewer.ViewAsync(WallWidth / Math.Max(4, (int)Math.Ceiling(Math.Sqrt(hd + sd))), rig.Channels);
        await Task.Delay(TimeSpan.FromSeconds(SettleSeconds));

        var (got, node, server) = await rig.WatchAsync(viewer, seconds);
        var megapixels = ((hd * 1920.0 * 1080) + (sd * 720.0 * 576)) * Rate * seconds / 1e6;
        MarkdownTable.Row(
            $"{hd} + {sd}", $"{(hd + sd) * Rate * seconds:N0}", $"{got.Values.Length:N0}",
            $"{await rig.TotalAsync("frames_missed")}", $"{got.Age(0.5):0} ms", $"{got.Age(0.99):0} ms",
            $"{(double)got.Previews.Length / seconds / (hd + sd):0.0}",
            $"{node.Cpu.TotalSeconds / seconds:0.00}", $"{server.Cpu.TotalSeconds / seconds:0.00}",
            $"{(node.Cpu + server.Cpu).TotalMilliseconds / megapixels:0.0}",
            $"{node.PeakMemoryBytes / 1e6:0}", $"{server.PeakMemoryBytes / 1e6:0}");
    }
}
