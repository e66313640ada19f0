using System.Numerics;
using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// The centre of gravity of the histogram of ACR = log2((I_3 / I_2 + I_4 / I_3) / 2) over the edge positions, where I_j
/// sums |w_j| over the cone of influence. The paper gives neither cones nor mask. Ours: cones of 5, 13 and 29 samples,
/// which is a step's support; and the peaks within the top 3 % of |w_3 w_4|, on about 48 lines across the shorter side.
/// </summary>
internal sealed unsafe class CogAcrScan : Scan, IScan<CogAcrScan>
{
    private const int LinesAcross = 48;
    private const double MaskShare = 0.03;

    // Strengths vary slowly, so every eighth is enough to find the mask's threshold.
    private const int SampleStep = 8;
    private const int FractionBits = 12;

    private readonly WaveletLines[] directions;
    private readonly int[] histogram = new int[Histogram.Bins];

    private CogAcrScan(FrameWork work)
        : base(work)
    {
        var spacing = Math.Max(4, Math.Min(work.Width, work.Height) / LinesAcross);
        directions = [new(work, columns: false, spacing), new(work, columns: true, spacing)];
    }

    /// <summary>Null when the picture has no edges.</summary>
    public double? Value { get; private set; }

    public static CogAcrScan Create(FrameWork work) => new(work);

    public override void Run(Stripe stripe)
    {
        foreach (var lines in directions)
        {
            lines.SmoothAcross(stripe);
        }
    }

    [MethodImpl(Kernel.Hot)]
    public override void Finish()
    {
        long sum = 0, edges = 0;
        foreach (var lines in directions)
        {
            var (threshold, length) = (Transform(lines), lines.Length);
            for (var line = 0; line < lines.Count; line++)
            {
                var strengths = lines.Strengths(line);
                for (var x = 0; x < length; x++)
                {
                    if (strengths[x] < threshold)
                    {
                        var skip = new Span<ushort>(strengths + x, length - x).IndexOfAnyInRange(threshold, ushort.MaxValue);
                        if (skip < 0)
                        {
                            break;
                        }

                        x += skip;
                    }

                    if (strengths[x] >= strengths[x - 1] && strengths[x] > strengths[x + 1] && !lines.IsMasked(line, x)
                        && Cone(lines.Details(line, 2) + x, 2) is var second and > 0)
                    {
                        long third = Cone(lines.Details(line, 3) + x, 6), fourth = Cone(lines.Details(line, 4) + x, 14);
                        sum += Log2(((third << FractionBits) / second + (fourth << FractionBits) / third) / 2 + 1);
                        edges++;
                    }
                }
            }
        }

        Value = edges == 0 ? null : (double)sum / edges / (1 << FractionBits);
    }

    [MethodImpl(Kernel.Inline)]
    private static long Cone(ushort* centre, int reach)
    {
        var sum = 0;
        for (var i = -reach; i <= reach; i++)
        {
            sum += centre[i];
        }

        return sum;
    }

    /// <summary>The binary logarithm in fixed point: squaring the mantissa gives one bit at a time.</summary>
    [MethodImpl(Kernel.Inline)]
    private static long Log2(long value)
    {
        long result = BitOperations.Log2((ulong)value);
        var mantissa = (ulong)value << (63 - (int)result) >> 33;
        for (var bit = 0; bit < FractionBits; bit++)
        {
            mantissa = mantissa * mantissa >> 30;
            var carry = (int)(mantissa >> 31);
            mantissa >>= carry;
            result = 2 * result + carry;
        }

        return result - (FractionBits << FractionBits);
    }

    /// <summary>Transforms the lines, and returns the least strength of the mask.</summary>
    [MethodImpl(Kernel.Hot)]
    private ushort Transform(WaveletLines lines)
    {
        Array.Clear(histogram);
        var (samples, length, masks) = (0, lines.Length, Work.Region.HasMasks);
        for (var line = 0; line < lines.Count; line++)
        {
            lines.Transform(line);
            var strengths = lines.Strengths(line);
            for (var x = line % SampleStep; x < length; x += SampleStep)
            {
                if (!masks || !lines.IsMasked(line, x))
                {
                    histogram[Histogram.BinOf(strengths[x])]++;
                    samples++;
                }
            }
        }

        return (ushort)Math.Max(1, Histogram.LowestOf(Histogram.CutFor(histogram, (int)Math.Ceiling(samples * MaskShare))));
    }
}
