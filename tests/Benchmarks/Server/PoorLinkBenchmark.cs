using System.CommandLine;
using Framewatch.Harness;

namespace Framewatch.Benchmarks;

/// <summary>A mosaic of 16 channels on a fast link, alone and then beside a viewer on 1 Mbit/s with 150 ms each way.</summary>
internal static class PoorLinkBenchmark
{
    private const int Channels = 16;
    private const int TileWidth = 480;

    public static Command Command()
    {
        var (clip, seconds) = (LiveRig.ClipArgument(), LiveRig.SecondsOption(30));
        var size =
            new Option<string>("--size") { Description = "The channels' picture size.", DefaultValueFactory = _ => "480x270" };
        var command =
            new Command("poor-link", "Shows 16 channels at 25 fps to a fast and to a throttled viewer.") { clip, seconds, size };
        command.SetAction(
            (call, _) => RunAsync(call.GetRequiredValue(clip), call.GetRequiredValue(size), call.GetValue(seconds)));
        return command;
    }

    private static async Task RunAsync(FileInfo clip, string size, int seconds)
    {
        using var folder = new TempFolder();
        LiveRig.Retime(clip, size, 25, folder["loop.y4m"]);
        await using var rig = await LiveRig.StartAsync([.. Enumerable.Repeat(folder["loop.y4m"], Channels)]);
        await using var fast = await LiveClient.ConnectAsync(rig.Server.HttpAddress);
        await fast.ViewAsync(TileWidth, rig.Channels);
        await Task.Delay(TimeSpan.FromSeconds(3));
        Reception.Take(fast);

        MarkdownTable.Start(
            "Viewer", "Results", "Lost", "Age, median", "p99", "Oldest",
            "Previews a second, mean tile", "Slowest tile", "Median width");
        await Task.Delay(TimeSpan.FromSeconds(seconds));
        Print("Fast, alone", Reception.Take(fast), seconds);

        // The slow viewer is measured from its first message, while the server still knows nothing of its link.
        await using var proxy = new ThrottlingProxy(rig.Server.HttpAddress, 1e6, TimeSpan.FromMilliseconds(150));
        await using var slow = await LiveClient.ConnectAsync(proxy.Address);
        await slow.ViewAsync(TileWidth, rig.Channels);
        Reception.Take(fast);
        await Task.Delay(TimeSpan.FromSeconds(seconds));
        Print("Fast, beside the slow one", Reception.Take(fast), seconds);
        Print("1 Mbit/s, 150 ms each way", Reception.Take(slow), seconds);
        Console.WriteLine(
            $"\n{Analysis.Metrics.All.Count} metrics; {await rig.TotalAsync("frames_missed")} frames missed by the server.");
    }

    private static void Print(string viewer, Reception got, double seconds)
    {
        var tiles = got.Previews.CountBy(preview => preview.Channel).Select(tile => tile.Value).ToList();
        MarkdownTable.Row(
            viewer,
            $"{got.Values.Length}",
            $"{got.Lost}",
            $"{got.Age(0.5):0} ms",
            $"{got.Age(0.99):0} ms",
            $"{got.Age(1):0} ms",
            $"{got.Previews.Length / seconds / Channels:0.0}",
            $"{(tiles.Count < Channels ? 0 : tiles.Min() / seconds):0.0}",
            $"{got.Previews.Select(preview => preview.Width).Order().ElementAtOrDefault(got.Previews.Length / 2)}");
    }
}
