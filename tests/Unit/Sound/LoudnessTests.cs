using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using Framewatch.Analysis;
using Framewatch.Frames;
using static Framewatch.UnitTests.Sound.SoundRun;

namespace Framewatch.UnitTests.Sound;

public sealed class LoudnessTests
{
    [Fact]
    public void A_stereo_tone_at_minus_23_dBFS_reads_minus_23_LUFS()
    {
        var results = new SoundRun(Stereo(4, -23)).Results;
        Assert.Null(results[8]["loudness_momentary"]);
        Assert.Null(results[73]["loudness_short_term"]);
        Assert.All(
            ["momentary", "short_term", "integrated"], name => Assert.Equal(-23, results[^1][$"loudness_{name}"]!.Value, 0.05));
    }

    [Fact]
    public void The_gates_leave_quiet_passages_out()
    {
        var results = new SoundRun([.. Stereo(1, -75), .. Stereo(3, -40), .. Stereo(20, -23), .. Stereo(3, -40)]).Results;
        Assert.Null(results[24]["loudness_integrated"]);
        Assert.Equal(-23, results[^1]["loudness_integrated"]!.Value, 0.1);
    }

    [Fact]
    public void A_change_of_format_restarts_the_windows_and_keeps_the_integration()
    {
        var results = new SoundRun([.. Stereo(4, -23), .. Play(0.2, 44_100, Tone(0.1)), .. Play(1, 100, Tone(0.1, 10))]).Results;
        Assert.Null(results[101]["loudness_momentary"]);
        Assert.Null(results[^1]["loudness_momentary"]);
        Assert.Equal(-23, results[^1]["loudness_integrated"]!.Value, 0.05);
    }

    [Theory]
    [InlineData(48_000, 1, 0.02)]
    [InlineData(48_000, 2, 0.02)]
    [InlineData(48_000, 6, 0.02)]
    [InlineData(48_000, 8, 0.02)]
    [InlineData(44_100, 2, 0.1)]
    [InlineData(32_000, 5, 0.1)]
    public async Task Loudness_agrees_with_FFmpegs_ebur128(int rate, int channels, double tolerance)
    {
        // Tones across the filters' range, with a little noise, swelling through both gates' reach.
        var random = new Random(channels);
        Func<double, double> Voice(int channel) => time => Math.Pow(10, Math.Sin(time * 0.9 + channel * 0.2) - 1.5)
            * (Tone(1, 60 + 900 * channel)(time) + Tone(0.5, 3100)(time) + 0.1 * (random.NextDouble() - 0.5));
        var blocks = Play(8, rate, [.. Enumerable.Range(0, channels).Select(Voice)]).OfType<SoundBlock>().ToList();
        var theirs = await Ebur128(blocks);

        var (meter, all) = (new LoudnessMeter(), blocks.SelectMany(block => block.Samples.ToArray()).ToArray());
        foreach (var (step, samples) in all.Chunk(rate / 10 * channels).Take(78).Index())
        {
            meter.Add(new SoundBlock(rate, channels, samples));
            if (step >= 29)
            {
                Assert.Equal(theirs["M"].ElementAt(step), meter.Momentary!.Value, tolerance);
                Assert.Equal(theirs["S"].ElementAt(step), meter.ShortTerm!.Value, tolerance);
            }
        }

        Assert.Equal(theirs["I"].ElementAt(77), meter.Integrated!.Value, 0.1);
    }

    private static IEnumerable<SoundBlock?> Stereo(double seconds, double peakDb) =>
        Play(seconds, Tone(Math.Pow(10, peakDb / 20), 1000), Tone(Math.Pow(10, peakDb / 20), 1000));

    private static async Task<ILookup<string, double>> Ebur128(List<SoundBlock> blocks)
    {
        var input = $"-f s16le -ar {blocks[0].SampleRate} -ac {blocks[0].Channels} -i -";
        using var ffmpeg = Process.Start(
            new ProcessStartInfo("ffmpeg", $"-v error {input} -af ebur128=metadata=1,ametadata=print:file=- -f null -")
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
            })!;
        var output = ffmpeg.StandardOutput.ReadToEndAsync();
        blocks.ForEach(block => ffmpeg.StandardInput.BaseStream.Write(MemoryMarshal.AsBytes(block.Samples.Span)));
        ffmpeg.StandardInput.Close();
        return Regex.Matches(await output, @"r128\.([MSI])=(-?[\d.]+)")
            .ToLookup(match => match.Groups[1].Value, match => double.Parse(match.Groups[2].Value, CultureInfo.InvariantCulture));
    }
}
