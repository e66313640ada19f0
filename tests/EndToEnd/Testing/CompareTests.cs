using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Framewatch.EndToEndTests;

public sealed class CompareTests : IDisposable
{
    private const int Late = 7;

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("yuv420p", 8)]
    [InlineData("yuv422p10le", 10)]
    public async Task A_late_recording_is_lined_up_and_agrees_with_FFmpeg_and_scikit_image(string pixels, int depth)
    {
        var (reference, distorted, trim) =
            (folder["reference.mkv"], folder["distorted.mkv"], $"trim=start_frame={Late},setpts=PTS-STARTPTS");
        await ChildProcess.RunFFmpegAsync(
            "-f", "lavfi", "-i", "testsrc2=s=202x114:r=25:d=1.2", "-pix_fmt", pixels, "-c:v", "ffv1", reference);
        await ChildProcess.RunFFmpegAsync("-i", reference, "-vf", trim, "-c:v", "libx264", "-crf", "36", distorted);
        await ChildProcess.RunFFmpegAsync(
            "-i", distorted, "-i", reference, "-lavfi", $"[1]{trim}[r];[0][r]psnr=stats_file={folder["psnr.txt"]}", "-f", "null",
            "-");
        await ChildProcess.RunFFmpegAsync(
            "-i", reference, "-vf", $"{trim},extractplanes=y", "-f", "rawvideo", folder["reference.y"]);
        await ChildProcess.RunFFmpegAsync("-i", distorted, "-vf", "extractplanes=y", "-f", "rawvideo", folder["distorted.y"]);
        await using var peer = new ChildProcess(
            Scripts.Python,
            [Scripts.PathOf("Testing/ssim.py"), folder["reference.y"], folder["distorted.y"], "202", "114", $"{depth}"]);

        var finished =
            await ChildProcess.RunFramewatchAsync("compare", reference, distorted, "--json", "--frames", folder["out.csv"]);

        Assert.Equal(Late, (int)JsonNode.Parse(finished.Expect(0).Output)!["offset_frames"]!);
        var rows = (await File.ReadAllLinesAsync(folder["out.csv"])).Skip(1).Select(line => line.Split(',')).ToList();
        var psnr = await File.ReadAllLinesAsync(folder["psnr.txt"]);
        var ssim = (await peer.FinishAsync()).Expect(0).Output.Trim().Split('\n');
        Assert.Equal([30 - Late, 30 - Late, 30 - Late], [rows.Count, psnr.Length, ssim.Length]);
        foreach (var (frame, row) in rows.Index())
        {
            foreach (var (column, plane) in "avg y u v".Split(' ').Index())
            {
                Assert.Equal(
                    Number(Regex.Match(psnr[frame], $@"psnr_{plane}:(\S+)").Groups[1].Value), Number(row[3 + column]), 0.01);
            }

            Assert.Equal(Number(ssim[frame]), Number(row[7]), 0.0001);
        }
    }

    [Fact]
    public async Task Another_size_is_converted_and_a_wrong_call_loses_nothing()
    {
        var (large, small) =
            (await Clips.MakeAsync(folder["large.ts"], 1), await Clips.MakeAsync(folder["small.ts"], 1, "scale=160:90"));
        var length = new FileInfo(small).Length;

        Assert.Contains(
            "converted from 160x90", (await ChildProcess.RunFramewatchAsync("compare", large, small)).Expect(0).Output);
        Assert.Contains("PSNR  inf", (await ChildProcess.RunFramewatchAsync("compare", large, large)).Expect(0).Output);
        Assert.Contains(
            "absent.ts", (await ChildProcess.RunFramewatchAsync("compare", large, folder["absent.ts"])).Expect(2).Errors);
        (await ChildProcess.RunFramewatchAsync("compare", large, small, "--frames", small)).Expect(2);
        Assert.Equal(length, new FileInfo(small).Length);
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
