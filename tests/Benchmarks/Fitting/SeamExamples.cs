using Framewatch.Analysis;
using Framewatch.Frames;

namespace Framewatch.Benchmarks;

/// <summary>
/// The sites that the cheap pass picks in one scene, as the model sees them. Labels hold by construction: every site of
/// the whole stream is innocent, and a site of the lossy one is a seam if the two decodes differ there as a seam does.
/// </summary>
internal sealed class SeamExamples(Scene scene)
{
    // Neighbouring frames are much alike, so a part of the innocent sites is enough.
    private const double InnocentShare = 0.5;

    // One badly damaged scene must not outweigh the others.
    private const int MostSeams = 5000;

    private const double VisibleError = 6;

    public Scene Scene => scene;

    public List<short[]> Seams { get; } = [];

    public List<short[]> Innocent { get; } = [];

    public async Task GatherAsync(DirectoryInfo folder, StripePool pool)
    {
        var (good, bad) = scene.Show(folder);
        using (good)
        using (bad)
        {
            var random = new Random(1);
            await VisitAsync(good, pool, Innocent, (_, _, _) => random.Chance(InnocentShare));
            if (good.Frames.Count == bad?.Frames.Count)
            {
                await VisitAsync(bad, pool, Seams, (frame, seam, fields) =>
                    IsSeam(good.Frames[frame][0], bad.Frames[frame][0], seam, fields));
                var share = (double)MostSeams / Seams.Count;
                Seams.RemoveAll(_ => !random.Chance(share));
            }
        }
    }

    private static async Task VisitAsync(Clip clip, StripePool pool, List<short[]> examples, Func<int, Seam, int, bool> wanted)
    {
        var frame = 0;
        await using var analyzer = new ChannelAnalyzer(pool, new AnalysisOptions { Only = new HashSet<string> { "packet_loss" } })
        {
            Inspect = work =>
            {
                var scan = work.Scan<SeamScan>();
                foreach (var seam in scan.Seams)
                {
                    if (wanted(frame, seam, work.Picture.Fields))
                    {
                        examples.Add(FeaturesOf(scan, seam, work.Picture.Fields));
                    }
                }
            },
        };
        for (; frame < clip.Frames.Count; frame++)
        {
            await analyzer.AnalyzeAsync(clip.Frames[frame]);
        }
    }

    private static unsafe short[] FeaturesOf(SeamScan scan, Seam seam, int fields)
    {
        var features = new short[SeamFeatures.Count];
        fixed (short* target = features)
        {
            SeamFeatures.Gather(scan.Sites, [seam], fields, target, Frames.SimdSupport.Best);
        }

        return features;
    }

    private static double Distance(Plane a, int rowA, Plane b, int rowB, int window)
    {
        var sum = 0;
        Span<byte> first = a.Row(Math.Clamp(rowA, 0, a.Height - 1)), second = b.Row(Math.Clamp(rowB, 0, b.Height - 1));
        for (var x = window * Region.WindowWidth; x < (window + 1) * Region.WindowWidth; x++)
        {
            sum += Math.Abs(first[x] - second[x]);
        }

        return (double)sum / Region.WindowWidth;
    }

    private bool IsSeam(Plane good, Plane bad, Seam seam, int fields)
    {
        double Error(int row) => Distance(good, seam.Y + row * fields, bad, seam.Y + row * fields, seam.Window);
        double Step(Plane plane) => Distance(plane, seam.Y, plane, seam.Y - fields, seam.Window);
        if (Math.Max(Error(-4) + Error(-2), Error(1) + Error(3)) < 2 * VisibleError)
        {
            return false;
        }

        // Later frames carry damage off the grid; there it counts only if the step itself is new.
        var offGrid = Math.Abs(seam.Y - Math.Round(seam.Y / scene.GridPeriod) * scene.GridPeriod);
        return offGrid <= fields
            ? Step(bad) > 1.15 * Step(good) || Step(bad) < 0.7 * Step(good) || Math.Abs(Error(-2) - Error(1)) > VisibleError
            : Step(bad) > 1.6 * Step(good) + 2;
    }
}
