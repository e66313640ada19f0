using Framewatch.Analysis;
using Framewatch.Frames;

namespace Framewatch.Benchmarks;

/// <summary>
/// Figures 2 and 3 of Lukić et al.: grey 512x512 photographs under Gaussian blur of radius 0 to 5 in steps of 0.25, with
/// and without noise of variance 25. The radius is taken to be the standard deviation.
/// </summary>
internal static class BlurExperiment
{
    private const int Side = 512;
    private const double NoiseVariance = 25;

    private static readonly string[] Measures = ["CogACR", "Tong", "Hu", "Lin", "`blur`"];
    private static readonly double[] Radii = [.. Enumerable.Range(0, 21).Select(step => step * 0.25)];

    public static async Task RunAsync(string[] photographs)
    {
        using var workers = new StripePool(Environment.ProcessorCount);
        var samples = new List<Sample>[photographs.Length];
        await Parallel.ForAsync(0, photographs.Length, async (photo, _) =>
        {
            var (original, random) = (GreyPicture.Load(photographs[photo], Side), new Random(photo));
            samples[photo] = [];
            foreach (var radius in Radii)
            {
                var blurred = original.Blurred(radius);
                samples[photo].Add(new Sample(
                    radius, await MeasureAsync(blurred.Quantised(0, random), workers), await MeasureAsync(
                        blurred.Quantised(NoiseVariance, random), workers)));
            }
        });

        PrintMeans([.. samples.SelectMany(photo => photo)]);
        PrintSummary(samples);
    }

    /// <summary>Each of <see cref="Measures"/>; NaN where ours is blank.</summary>
    private static async Task<double[]> MeasureAsync(GreyPicture picture, StripePool workers)
    {
        using var pool = new FramePool();
        using var frame = picture.ToFrame(pool);
        await using var analyzer = new ChannelAnalyzer(workers, new AnalysisOptions());
        var ours = await analyzer.AnalyzeAsync(frame);
        return
        [
            ours["cogacr"] ?? double.NaN,
            RivalBlurMeasures.Tong(picture),
            RivalBlurMeasures.Hu(picture),
            RivalBlurMeasures.Lin(picture),
            ours["blur"] ?? double.NaN,
        ];
    }

    private static void PrintMeans(List<Sample> samples)
    {
        MarkdownTable.Start(["Radius", .. Measures.Select(name => $"{name}, clean / noisy")]);
        foreach (var radius in samples.GroupBy(sample => sample.Radius))
        {
            var cells = Measures.Select(
                (_, i) => $"{Mean(radius, sample => sample.Clean[i]):F2} / {Mean(radius, sample => sample.Noisy[i]):F2}");
            MarkdownTable.Row([$"{radius.Key:F2}", .. cells]);
        }
    }

    private static void PrintSummary(List<Sample>[] photos)
    {
        var all = photos.SelectMany(photo => photo).ToList();
        string Rising(Func<Sample, double> value) =>
            $"{100.0 * photos.Average(photo => Trend.Rises(photo.Select(value))) / (Radii.Length - 1):F0} %";
        string Ranked(Func<Sample, double> value) =>
            $"{Trend.RankCorrelation([.. Points(value).Where(point => !double.IsNaN(point.Y))]):F3}";
        IEnumerable<(double X, double Y)> Points(Func<Sample, double> value) =>
            all.Select(sample => (sample.Radius, value(sample)));

        MarkdownTable.Start(
            $"{photos.Length} photographs", "Steps that rise, clean / noisy", "Rank correlation with the radius, clean / noisy",
            "Shift by noise, of the clean range", "Blank");
        foreach (var (i, name) in Measures.Index())
        {
            Func<Sample, double> clean = sample => sample.Clean[i], noisy = sample => sample.Noisy[i];
            var range = Mean(photos.Select(photo => photo[^1]), clean) - Mean(photos.Select(photo => photo[0]), clean);
            MarkdownTable.Row(
                name,
                $"{Rising(clean)} / {Rising(noisy)}",
                $"{Ranked(clean)} / {Ranked(noisy)}",
                $"{100 * Mean(all, sample => Math.Abs(noisy(sample) - clean(sample))) / range:F0} %",
                $"{all.Select(clean).Concat(all.Select(noisy)).Count(double.IsNaN)}");
        }
    }

    private static double Mean(IEnumerable<Sample> samples, Func<Sample, double> value) =>
        samples.Select(value).Where(number => !double.IsNaN(number)).DefaultIfEmpty(double.NaN).Average();

    private sealed record Sample(double Radius, double[] Clean, double[] Noisy);
}
