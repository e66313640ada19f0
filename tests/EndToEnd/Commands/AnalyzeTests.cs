using System.Text.Json.Nodes;
using static Framewatch.Harness.ChildProcess;

namespace Framewatch.EndToEndTests;

public sealed class AnalyzeTests : IDisposable
{
    private const string BlackFromFrame50 = "drawbox=c=black:t=fill:enable=gte(n\\,50)";

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_black_ending_is_red_in_the_report_the_table_the_summary_and_the_exit_code()
    {
        var clip = await Clips.MakeAsync(folder["ends [black].ts"], 6, BlackFromFrame50, sound: "volume=0:enable=gte(t\\,2)");

        var report = JsonNode.Parse(
            (await RunFramewatchAsync("analyze", clip, "--json", "--frames", folder["frames.csv"])).Expect(1).Output)!;
        var summary = (await RunFramewatchAsync("analyze", clip)).Expect(1);

        Assert.Equal((150, 320, 180, "red"),
            ((int)report["frames"]!, (int)report["width"]!, (int)report["height"]!, (string?)report["verdict"]));
        var black = Assert.Single(report["alarms"]!.AsArray(), alarm => (string?)alarm!["kind"] == "black")!;
        Assert.Equal((50, 149, 2.0, 6.0),
            ((int)black["first_frame"]!, (int)black["last_frame"]!, (double)black["start_s"]!, (double)black["end_s"]!));
        Assert.Equal(2.8, (double)black["raised_s"]!);
        var incident = report["incidents"]![(int)black["incident"]!]!;
        Assert.Equal(("black", 2.0, 6.0), ((string?)incident["kind"], (double)incident["start_s"]!, (double)incident["end_s"]!));
        Assert.Equal([0, 50, 100], report["segments"]!.AsArray().Select(segment => (int)segment!["first_frame"]!));
        Assert.Equal(new FileInfo(clip).Length / 188, (long)report["transport"]!["packets"]!);
        var table = await File.ReadAllLinesAsync(folder["frames.csv"]);
        Assert.Equal(["frame", "time_s", .. report["metrics"]!.AsObject().Select(metric => metric.Key)], table[0].Split(','));
        Assert.StartsWith("149,5.96,", table[^1]);
        Assert.Contains("ends [black].ts", summary.Output);
        Assert.Contains("black 0:02.00 to 0:06.00, frames 50 to 149", summary.Output);
        Assert.Empty(summary.Errors);
    }

    [Fact]
    public async Task A_profile_a_duration_and_a_choice_of_metrics_apply()
    {
        await File.WriteAllTextAsync(folder["profile.yaml"], "alarms:\n  black:\n    enabled: false\n");

        var done = await RunFramewatchAsync(
            "analyze", "lavfi:color=black:s=160x90",
            "--json", "--duration", "4", "--only", "black", "--profile", folder["profile.yaml"]);

        var report = JsonNode.Parse(done.Expect(0).Output)!;
        Assert.Equal((100, "green"), ((int)report["frames"]!, (string?)report["verdict"]));
        Assert.Equal(["black"],
            report["metrics"]!.AsObject().Where(metric => metric.Value!["mean"] is not null).Select(metric => metric.Key));
    }

    [Fact]
    public async Task Stopping_an_endless_input_reports_what_was_measured()
    {
        await using var analyze =
            ChildProcess.Framewatch("analyze", "lavfi:testsrc2=s=160x90", "--json", "--frames", folder["frames.csv"]);
        await Wait.UntilAsync(() => new FileInfo(folder["frames.csv"]) is { Exists: true, Length: > 0 });

        var report = JsonNode.Parse((await analyze.StopAsync()).Expect(0, 1).Output)!;

        Assert.Equal("interrupted", (string?)report["events"]!.AsArray()[^1]!["kind"]);
        Assert.Equal((int)report["frames"]! + 1, File.ReadLines(folder["frames.csv"]).Count());
    }

    [Fact]
    public async Task Pictures_that_turn_too_large_in_mid_stream_are_counted()
    {
        await RunFFmpegAsync("-f", "lavfi", "-i", "testsrc2=s=160x96:d=0.4", folder["small.264"]);
        await RunFFmpegAsync("-f", "lavfi", "-i", "testsrc2=s=4160x16:d=0.2", folder["wide.264"]);
        var (small, wide) = (File.ReadAllBytes(folder["small.264"]), File.ReadAllBytes(folder["wide.264"]));
        File.WriteAllBytes(folder["all.264"], [.. small, .. wide, .. small, .. wide]);

        var events = JsonNode.Parse((await RunFramewatchAsync("analyze", folder["all.264"], "--json")).Output)!["events"]!;

        const string Detail = "5 pictures left out: the picture size 4160x16 is too large; the limit is 4096x2160";
        Assert.Equal(
            [$"skipped 10 {Detail}", $"skipped 20 {Detail}"],
            events.AsArray().Select(one => $"{one!["kind"]} {one["frame"]} {one["detail"]}"));
    }

    [Theory]
    [InlineData("analyze gone.ts", "gone.ts: file not found")]
    [InlineData("analyze x.ts --threads 0", "--threads takes a number from 1 to")]
    [InlineData("analyze x.ts --only blurr", "no metric 'blurr'")]
    [InlineData("analyze x.yuv --size big", "--size takes WIDTHxHEIGHT")]
    [InlineData("analyze --jsno x.ts", "unknown flag '--jsno'")]
    [InlineData("analyze -- --x.ts", "--x.ts: file not found")]
    [InlineData("analyse x.ts", "'analyse'")]
    [InlineData("impair a.ts b.ts --level 2 --loss 0.1", "either --level")]
    [InlineData("node --server 127.0.0.1:1 --channel a=x.ts --onec", "unknown flag '--onec'")]
    [InlineData("node --server 127.0.0.1:1 --channel a=x.ts --spool 1GB", "add --data DIR")]
    [InlineData("node --server 127.0.0.1:1 --channel a=gone.ts", "a: gone.ts: file not found")]
    [InlineData("predict fit gone.ts -o .", "it is a folder")]
    [InlineData("compare gone.ts gone.ts --frames gone/x.csv", "its folder does not exist")]
    [InlineData("demo gone.ts", "gone.ts: file not found")]
    public async Task A_wrong_call_gets_one_line_and_exit_code_2(string call, string cause)
    {
        var done = (await RunFramewatchAsync(call.Split(' '))).Expect(2);

        Assert.Contains(cause, Assert.Single(done.Errors.TrimEnd().Split('\n')));
        Assert.Empty(done.Output);
    }

    [Fact]
    public async Task What_impair_drops_analyze_counts()
    {
        var clip = await Clips.MakeAsync(folder["clean.ts"], 2);
        var clean = await File.ReadAllBytesAsync(clip);

        var impaired = (await RunFramewatchAsync("impair", clip, folder["lossy.ts"], "--loss", "0.01", "--seed", "3")).Expect(0);
        var report = JsonNode.Parse((await RunFramewatchAsync("analyze", folder["lossy.ts"], "--json")).Expect(0, 1).Output)!;

        var dropped = (clean.Length - new FileInfo(folder["lossy.ts"]).Length) / 188;
        Assert.Contains($"{dropped} dropped", impaired.Output);

        // The loss of a PID's first or last packet leaves no trace in its counter.
        Assert.InRange((long)report["transport"]!["lost_packets"]!, Math.Max(1, dropped - 2), dropped);
    }
}
