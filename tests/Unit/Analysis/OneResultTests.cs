using System.Runtime.InteropServices;
using CsCheck;
using Framewatch.Analysis;
using Framewatch.Frames;

namespace Framewatch.UnitTests.Analysis;

public sealed class OneResultTests
{
    private static readonly Gen<int> Sides =
        Gen.Frequency((1, Gen.Int[1, 20]), (5, Gen.Int[60, 210]), (1, Gen.Int[1, 3].Select(n => 64 * n)));

    private static readonly Gen<PictureFormat> Formats = Gen.Select(
        Sides, Sides, Gen.Enum<ChromaLayout>(), Gen.Int[0, 2].Select(n => n == 0 ? 10 : 8), Gen.Bool, Gen.Enum<Frames.Scan>(),
        (width, height, chroma, depth, full, scan) => new PictureFormat(width, height, chroma, depth, full, scan));

    [Fact]
    public async Task Every_width_stripe_count_and_sharing_equals_the_scalar_twin()
    {
        var formats = PCG.Parse("0000000000aa");
        var measured = new HashSet<string>();
        for (var seed = 0; seed < 70; seed++)
        {
            var format = Formats.Generate(formats, null, out _);
            var profile = seed % 4 == 0
                ? Profile.Default with { Masks = [new Mask("logo", 0.6, 0.1, 0.3, 0.25)] } : Profile.Default;
            var expected =
                await TraceAsync(format, seed, profile, new AnalysisOptions { Simd = SimdLevel.Scalar, Stripes = 1 }, measured);
            var random = new Random(seed);
            foreach (var level in SimdSupport.Available)
            {
                var options = new AnalysisOptions
                {
                    Simd = level,
                    Stripes = random.Next(1, 18),
                    Parallelism = (Parallelism)random.Next(3)
                };
                var actual = await TraceAsync(format, seed, profile, options, measured);
                Assert.True(
                    expected.SequenceEqual(actual),
                    $"{format}, seed {seed}, {options}, {options.Stripes} stripes: "
                    + $"{expected.Except(actual).FirstOrDefault()?.Split(':')[0]}");
            }
        }

        // The pictures must really reach these, or equal results would show nothing.
        Assert.Superset(
            new HashSet<string> { "plm", "cogacr", "packet_loss", "block_loss", "slicing", "blocking", "blur", "ringing",
                "interlacing" },
            measured);
    }

    [Theory]
    [InlineData(512, Frames.Scan.TopFieldFirst)]
    [InlineData(577, Frames.Scan.Progressive)]
    [InlineData(811, Frames.Scan.TopFieldFirst)]
    public async Task Columns_that_are_cut_between_workers_give_the_values_of_whole_ones(int height, Frames.Scan scan)
    {
        var format = new PictureFormat(130, height, Scan: scan);
        var profile = Profile.Default with { Masks = [new Mask("logo", 0.6, 0.45, 0.3, 0.25)] };
        foreach (var (seed, stripes) in new[] { (0, 2), (3, 3), (4, 7), (5, 13), (6, 60) })
        {
            HashSet<string> measured = [];
            Assert.Equal(
                await TraceAsync(format, seed, profile, new() { Stripes = 1 }, measured),
                await TraceAsync(format, seed, profile, new() { Stripes = stripes, Parallelism = Parallelism.Stripes }, []));
            Assert.Contains("cogacr", measured);
        }
    }

    [Fact]
    public unsafe void The_logarithm_is_close_and_the_same_at_every_width_for_every_sum()
    {
        short[] Logarithms(SimdLevel level)
        {
            short[] sums = [.. Enumerable.Range(0, Site.LargestSum + Kernel.MaxSize / 2).Select(sum => (short)sum)];
            fixed (short* first = sums)
            {
                new LogarithmKernel(first, sums.Length).Run(level);
            }

            return sums;
        }

        Assert.All(SimdSupport.Available, level => Assert.Equal(Logarithms(SimdLevel.Scalar), Logarithms(level)));
        Assert.All(Logarithms(SimdLevel.Scalar).Index(), sum =>
            Assert.Equal(32 * Math.Log2((sum.Index + LogarithmKernel.Offset) / 256.0), sum.Item, tolerance: 0.6));
    }

    [Fact]
    public async Task A_change_of_size_or_a_gap_starts_afresh()
    {
        static int Texture(int x, int y) => (x * x + 3 * y * y) % 200;
        var run = await Measuring.RunAsync(
        [
            Measuring.Grey(128, 96, Texture, 0), Measuring.Grey(128, 96, Texture, 1), Measuring.Grey(200, 70, Texture, 2),
            Measuring.Grey(200, 70, Texture, 3), Measuring.Grey(200, 70, Texture, 9), Measuring.Grey(128, 96, Texture, 10),
        ]);
        Assert.Equal([null, 1, null, 1, null, null], run.Results.Select(result => result["repeated"]));
        Assert.Equal(run.Results[0].Values.ToArray(), run.Results[5].Values.ToArray());
    }

    [Fact]
    public async Task Only_the_metrics_asked_for_are_measured_and_they_do_not_change()
    {
        var format = new PictureFormat(200, 150);
        var all = await Measuring.RunAsync(Pictures(format, 3));
        foreach (var metric in Metrics.All)
        {
            var only = await Measuring.RunAsync(
                Pictures(format, 3), options: new() { Only = new HashSet<string> { metric.Name } });
            Assert.Equal(all.Results[^1][metric], only.Results[^1][metric]);
            Assert.All(Metrics.All.Where(other => other != metric), other => Assert.Null(only.Results[^1][other]));
        }
    }

    [Fact]
    public async Task A_mask_over_everything_leaves_blanks()
    {
        var run = await Measuring.RunAsync(
            Pictures(new(200, 150), 3), Profile.Default with { Masks = [new Mask("all", 0, 0, 1, 1)] });
        Assert.All(["cogacr", "blur", "noise", "exposure", "contrast", "black", "freeze", "si", "ti"], name =>
            Assert.Null(run.Results[^1][name]));
        Assert.Empty(run.Alarms);
    }

    private static async Task<List<string>> TraceAsync(
        PictureFormat format, int seed, Profile profile, AnalysisOptions options, HashSet<string> measured)
    {
        List<string> trace = [];
        var run = await Measuring.RunAsync(Pictures(format, seed), profile, options, work =>
        {
            trace.Add($"levels: {Convert.ToHexString(MemoryMarshal.AsBytes(work.Pass<LevelPass>().Cells))}");
            trace.Add($"details: {Convert.ToHexString(MemoryMarshal.AsBytes(work.Pass<DetailPass>().Cells))}");
            trace.Add($"seams: {string.Join(' ', work.Pass<SeamPass>().Seams.ToArray())}");
            trace.Add($"blocks: {string.Join(' ', work.Pass<FlatBlockPass>().Blocks)}");
        });
        foreach (var result in run.Results)
        {
            trace.AddRange(Metrics.All.Select(metric => $"{metric.Name}: {result[metric]}"));
            trace.Add($"damage: {Convert.ToHexString(result.Damage is { } map ? map.Bits : [])}");
            measured.UnionWith(Metrics.All.Where(metric => result[metric] > 0).Select(metric => metric.Name));
        }

        return trace;
    }

    /// <summary>Noise, extremes that would overflow a careless sum, blocks, ripples and damage.</summary>
    private static IEnumerable<Frame> Pictures(PictureFormat format, int seed)
    {
        var random = new Random(seed);
        var top = (1 << format.BitDepth) - 1;
        for (var number = 0; number < 3; number++)
        {
            var salt = random.Next();
            int Hash(int a, int b) => (int)(((uint)a * 2654435761u ^ (uint)b * 2246822519u ^ (uint)salt) * 3266489917u >> 24);
            int Smooth(int x, int y) => (int)(128 + 60 * Math.Sin(x / 3.1 + y / 9.0) + 40 * Math.Sin(y / 5.3 - x / 17.0));
            int Level(int x, int y) => (seed % 7) switch
            {
                0 => random.Next(256),
                1 => random.Next(2) * 255,
                2 => number == 1 ? random.Next(3) : 255 - random.Next(3),
                3 => Smooth(x, y) + Hash(x / 8, y / 8) / 8,
                4 => Hash(x / 16, y / 16) < 30 ? 60 : Smooth(x + (number > 0 ? Hash(0, y / 16) / 128 * 21 : 0), y),
                5 => (x + y / 2) / 23 % 2 * 120 + 60 + (int)(12 * Math.Cos((x + y / 2) % 23 * 1.3)),
                _ => y < 12 || y >= format.Height - 12 ? 16 : Smooth(x + y % 2 * 7, y),
            };
            yield return Measuring.Paint(format, number, (_, x, y) => Level(x, y) * top / 255);
        }
    }
}
