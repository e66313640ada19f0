using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// The mean slope at each distance from a step, as a share of the step's own slope, for both sides and both directions.
/// Texture differs from edge to edge and averages out. Ringing stays, and is the same in all four means.
/// </summary>
internal sealed unsafe class EdgeEchoes(Buffers buffers, SimdLevel simd)
{
    private const int Parts = 4;

    // Nearer than this lies the single halo that every camera's sharpening leaves.
    private const int FirstRipple = 4;
    private const int LastRipple = 11;

    // Eight levels a pixel, at the cuts' gain of four: a tenth of less than that is lost in rounding.
    private const int GentlestSlope = 32;
    private const int FewestSides = 32;

    private readonly int* sums = buffers.Add<int>(Parts * EchoKernel.Pitch);
    private readonly int* counts = buffers.Add<int>(Parts);

    public void Clear()
    {
        new Span<int>(sums, Parts * EchoKernel.Pitch).Clear();
        new Span<int>(counts, Parts).Clear();
    }

    [MethodImpl(Kernel.Hot)]
    public void Add(short* cut, bool downwards)
    {
        // Steps back one sample if the slope before is the steeper: the sign bit of the difference is then 1.
        cut -= (Branchless.Abs(cut[1] - cut[0]) - Branchless.Abs(cut[0] - cut[-1])) >>> 31;
        var slope = cut[1] - cut[0];

        // A stroke of text turns back at once, and has neighbours at regular distances.
        var rise = (cut[2] - cut[-1]) * Math.Sign(slope);
        if (Branchless.Abs(slope) >= GentlestSlope && rise >= Branchless.Abs(slope) / 2)
        {
            var part = downwards ? 2 : 0;
            new EchoKernel(cut, (EchoKernel.One << 8) / slope, sums + part * EchoKernel.Pitch, counts + part).Run(simd);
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

        var sides = counts[0] + counts[1] + counts[2] + counts[3];
        return sides < FewestSides || pairs == 0 ? null : Math.Sqrt(Math.Max(0, products / pairs)) * 100 / EchoKernel.One;
    }

    private double Curvature(int part, int distance)
    {
        var at = part * EchoKernel.Pitch + distance;
        return sums[at - 1] - 2.0 * sums[at] + sums[at + 1];
    }
}
