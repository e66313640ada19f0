using System.Text.Json.Nodes;
using static Framewatch.Harness.ChildProcess;

namespace Framewatch.EndToEndTests;

public sealed class BenchTests
{
    [Fact]
    public async Task It_measures_every_row_on_footage_of_its_own()
    {
        var report = JsonNode.Parse(
            (await RunFramewatchAsync("bench", "--json", "--frames", "2", "--rounds", "1")).Expect(0).Output)!;

        Assert.Contains(report["detectors"]!["widths"]!.AsArray(), width => (int)width!["bits"]! == (int)report["vector_bits"]!);
        Assert.NotNull(report["detectors"]!["ffmpeg_ms"]);
        Assert.Equal(["576i", "720p", "1080i", "1080p", "2160p"],
            report["sizes"]!.AsArray().Select(size => (string?)size!["name"]));
        Assert.All(report["two_threads"]!.AsObject(), way => Assert.True((double)way.Value! > 0));
        Assert.True((double)report["codec"]!["ratio"]! > (double)report["clips"]![0]!["plain_lz4"]!);
        var channels = report["capacity"]!["channels"]!;
        Assert.True((int)channels["576i25"]! >= (int)channels["1080i25"]!);
    }

    [Fact]
    public async Task A_missing_clip_is_named_before_anything_is_measured()
    {
        using var folder = new TempFolder();
        var clip = await Clips.MakeAsync(folder["good.ts"], 1, "null");

        var refused = (await RunFramewatchAsync("bench", clip, folder["absent.ts"])).Expect(2);

        Assert.Contains("absent.ts", refused.Errors);
        Assert.DoesNotContain("measuring", refused.Errors);
    }
}
