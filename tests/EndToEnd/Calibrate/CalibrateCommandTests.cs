using System.Text;
using System.Text.Json.Nodes;
using Framewatch.Harness;

namespace Framewatch.EndToEndTests.Calibrate;

public sealed class CalibrateCommandTests
{
    [Fact]
    public async Task The_written_profile_makes_analyze_agree_with_the_labels()
    {
        // FFmpeg's sine has an RMS level of -21 dBFS. This lab calls -41 and below silent; the default would not.
        using var folder = new TempFolder();
        int[] cuts = [0, 10, 20, 30];
        await ChildProcess.RunFFmpegAsync(
        [
            "-f", "lavfi", "-i", "testsrc2=s=160x96:d=2.4", "-f", "lavfi", "-i", "sine=d=2.4",
            .. cuts.SelectMany(
                cut => new[] { "-af", $"volume=-{cut}dB", "-c:v", "ffv1", "-c:a", "pcm_s16le", folder[$"é{cut}.mkv"] }),
        ]);
        var table = "Listening test\r\n\r\nClip;Score;Half\r\n"
            + "é0.mkv;4,8;training\r\né20.mkv;3,5;training\r\né10.mkv;4;verification\r\né30.mkv;1;verification\r\n";
        await File.WriteAllTextAsync(folder["labels.csv"], table, Encoding.Unicode);
        await File.WriteAllTextAsync(folder["lab.yaml"], "channels:\n  radio:\n    alarms: { audio_silence: { clear: 9s } }\n");

        var run = await ChildProcess.RunFramewatchAsync(
            "calibrate", folder["labels.csv"], "--only", "audio_silence", "--profile", folder["lab.yaml"], "-o",
            folder["lab.yaml"], "--json");

        var result = JsonNode.Parse(run.Expect(0).Output)!["kinds"]![0]!;
        Assert.Equal(-41, (double)result["threshold"]!, 0.3);
        Assert.Equal(
            (1, 0.5), ((double)result["verification"]!["accuracy"]!, (double)result["verification_before"]!["accuracy"]!));
        foreach (var (cut, silent) in new[] { (10, false), (20, true) })
        {
            var analysis = await ChildProcess.RunFramewatchAsync(
                "analyze", folder[$"é{cut}.mkv"], "--json", "--profile", folder["lab.yaml"]);
            Assert.Equal(
                silent,
                JsonNode.Parse(analysis.Output)!["alarms"]!.AsArray().Any(alarm => (string?)alarm!["kind"] == "audio_silence"));
        }

        var radio = (await ChildProcess.RunFramewatchAsync("profile", folder["lab.yaml"], "--channel", "radio")).Expect(0).Output;
        Assert.Contains($"yellow: {result["threshold"]}", radio);
        Assert.Contains("clear: 9s", radio);
    }

    [Fact]
    public async Task The_printed_defaults_are_a_valid_profile_and_a_wrong_one_exits_with_2()
    {
        using var folder = new TempFolder();
        var defaults = (await ChildProcess.RunFramewatchAsync("profile")).Expect(0).Output;
        await File.WriteAllTextAsync(folder["p.yaml"], defaults);
        Assert.Contains(
            "changes no default", (await ChildProcess.RunFramewatchAsync("profile", folder["p.yaml"])).Expect(0).Output);

        await File.WriteAllTextAsync(folder["p.yaml"], "alarms:\n  frezee: off\n");
        var refused = (await ChildProcess.RunFramewatchAsync("profile", folder["p.yaml"])).Expect(2);
        Assert.Contains("p.yaml, line 2: unknown key 'frezee' in alarms; did you mean 'freeze'?", refused.Errors);
    }
}
