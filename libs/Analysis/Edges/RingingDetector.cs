using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// Ringing: ripples that follow every edge at the same distances, from a sharp filter, a scaler or a bad cable.
/// </summary>
internal sealed class RingingDetector : Detector<EdgeScan>
{
    private static readonly Metric Ringing = new(
        "ringing", "Ringing", "%", "The ripple that follows edges, in per cent of their slope.", 0, 15);

    public static DetectorInfo Info { get; } = new(
        [Ringing],
        [
            new(Ringing.Name, "Ringing", Origin.Processing, new(2.8, 7))
            {
                ExplainedBy = ["black", "test_pattern", "noise", "blocking", "blur"],
            },
        ],
        _ => new RingingDetector());

    protected override void Measure(EdgeScan scan, FrameWork work, FrameResult result) => result[Ringing] = scan.Echoes.Ripple();
}

/// <summary>
/// The mean slope at each distance from a step, as a share of the step's own slope, for both sides and both directions.
/// Texture differs from edge to edge and averages out. Ringing stays, and is the same in all four means.
/// </summary>
internal sealed class EdgeEchoes
{
    private const int Distances = 14;
    private const int Parts = 4;
    private const int One = 1024;

    // Nearer than this lies the single halo that every camera's sharpening leaves.
    private const int FirstRipple = 4;
    private const int LastRipple = 11;

    // A slope above this share of the step's is another edge, not an echo.
    private const int OtherEdge = One * 6 / 10;

    // Eight levels a pixel, at the cuts' gain of four: a tenth of less than that is lost in rounding.
    private const int GentlestSlope = 32;
    private const int FewestSides = 32;

    private readonly int[] sums = new int[Parts * Distances];
    private readonly int[] counts = new int[Parts];

    public void Clear()
    {
        Array.Clear(sums);
        Array.Clear(counts);
    }

    [SkipLocalsInit]
    [MethodImpl(Kernel.Hot)]
    public unsafe void Add(int* cut, bool downwards)
    {
        cut -= Branchless.Abs(cut[0] - cut[-1]) > Branchless.Abs(cut[1] - cut[0]) ? 1 : 0;
        var slope = cut[1] - cut[0];

        // A stroke of text turns back at once, and has neighbours at regular distances.
        var rise = (cut[2] - cut[-1]) * Math.Sign(slope);
        if (Branchless.Abs(slope) < GentlestSlope || rise < Branchless.Abs(slope) / 2)
        {
            return;
        }

        var scale = (One << 8) / slope;
        var echoes = stackalloc int[Distances];
        for (var side = 0; side < 2; side++)
        {
            var (largest, outwards) = (0, 2 * side - 1);
            var at = cut;
            for (var i = 0; i < Distances; i++)
            {
                at += outwards;
                var echo = echoes[i] = (at[1] - at[0]) * scale >> 8;
                largest = Branchless.Max(largest, i < 2 ? -echo : Branchless.Abs(echo));
            }

            if (largest <= OtherEdge)
            {
                var part = (downwards ? 2 : 0) + side;
                counts[part]++;
                for (var i = 0; i < Distances; i++)
                {
                    sums[part * Distances + i] += echoes[i];
                }
            }
        }
    }

    /// <summary>
    /// The RMS curvature that the means share, in per cent; null with too few edges. Products of different means are
    /// taken, not squares, so what is left of the texture adds nothing on average.
    /// </summary>
    public double? Ripple()
    {
        double products = 0, pairs = 0;
        for (var a = 1; a < Parts; a++)
        {
            for (var b = 0; b < a; b++)
            {
                for (var i = FirstRipple; i <= LastRipple; i++)
                {
                    products += Curvature(a, i) * Curvature(b, i);
                    pairs += counts[a] * counts[b];
                }
            }
        }

        return counts.Sum() < FewestSides || pairs == 0 ? null : Math.Sqrt(Math.Max(0, products / pairs)) * 100 / One;
    }

    private double Curvature(int part, int distance)
    {
        var at = part * Distances + distance;
        return sums[at - 1] - 2.0 * sums[at] + sums[at + 1];
    }
}
