using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// Blur as the width of the picture's steepest edges, in pixels of a 1080-line screen: the same scene then has the same
/// blur at any size, and an SD channel that a box scales up is no worse for it.
/// </summary>
internal sealed class BlurDetector : Detector<EdgeScan>
{
    private const double ScreenLines = 1080;

    // A smaller picture is a thumbnail or a test input; its pixels are not blown up further.
    private const int FewestLines = 360;

    private static readonly Metric Blur = new(
        "blur", "Blur", "px",
        "The spread of the steepest edges, like a Gaussian's sigma, in pixels of a 1080-line screen.", 0, 8);

    public static DetectorInfo Info { get; } = new(
        [Blur],
        [new(Blur.Name, "Blur", Origin.Processing, new(2.5, 4.5)) { ExplainedBy = ["black", "test_pattern"] }],
        _ => new BlurDetector());

    protected override void Measure(EdgeScan scan, FrameWork work, FrameResult result)
    {
        // A film cropped to its wide frame has the pixels of the 16:9 picture that it came from.
        var (shorter, longer) = (Math.Min(work.Width, work.Height), Math.Max(work.Width, work.Height));
        result[Blur] = scan.Rise.Spread() * ScreenLines / Math.Max(FewestLines, Math.Max(shorter, longer * 9 / 16.0));
    }
}

/// <summary>
/// How far edges rise within 1, 2, 4, 8 and 16 pixels, summed. The distance within which they rise by half hardly
/// depends on their height, and noise adds little to so large a step.
/// </summary>
internal sealed class EdgeRise
{
    private const int Distances = 5;
    private const int FewestEdges = 3;

    // Edges that rise by under ten levels, at the cuts' gain of four, are only the shading of an empty picture.
    private const int LowestRise = 10 * 4;

    // A Gaussian edge makes half its rise within about 1.25 sigma on this scale.
    private const double DistancePerSigma = 1.25;

    private readonly long[] rises = new long[Distances];
    private int edges;

    public void Clear()
    {
        Array.Clear(rises);
        edges = 0;
    }

    [MethodImpl(Kernel.Hot)]
    public unsafe void Add(int* cut)
    {
        edges++;
        var rise = 0;
        for (var scale = 0; scale < Distances; scale++)
        {
            var distance = 1 << scale;
            for (var start = -distance; start <= 0; start++)
            {
                rise = Branchless.Max(rise, Branchless.Abs(cut[start + distance] - cut[start]));
            }

            rises[scale] += rise;
        }
    }

    /// <summary>In pixels; null without edges.</summary>
    public double? Spread()
    {
        if (edges < FewestEdges || rises[^1] < LowestRise * edges)
        {
            return null;
        }

        var half = rises[^1] / 2.0;
        var scale = Array.FindIndex(rises, rise => rise >= half);
        var distance = scale == 0
            ? half / rises[0]
            : Math.Pow(2, scale - Math.Log(rises[scale] / half) / Math.Log((double)rises[scale] / rises[scale - 1]));
        return distance / DistancePerSigma;
    }
}
