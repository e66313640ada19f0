using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Framewatch.Analysis;

/// <summary>
/// The centre of gravity of the histogram of ACR = log2((I_3 / I_2 + I_4 / I_3) / 2) over the edge positions, where I_j
/// sums |w_j| over the cone of influence. The paper gives neither cones nor mask. Ours: cones of 5, 13 and 29 samples,
/// which is a step's support; and the peaks within the top 3 % of |w_3 w_4|, on every 33rd row and column.
/// </summary>
internal sealed unsafe class CogAcrPass : Pass, IPass<CogAcrPass>
{
    // Odd, so that the lines do not keep to one place within a coder's blocks. A small picture has them closer.
    private const int Spacing = 33;
    private const int FewestLines = 16;
    private const double MaskShare = 0.03;
    private const int FractionBits = 12;

    private readonly WaveletLines rows;
    private readonly WaveletLines columns;
    private long sum;
    private long edges;

    private CogAcrPass(FrameWork work)
        : base(work)
    {
        var spacing = Math.Clamp(Math.Min(work.Width, work.Height) / FewestLines, 4, Spacing);
        rows = new(work, columns: false, spacing);
        columns = new(work, columns: true, spacing);
    }

    /// <summary>Null when the picture has no edges.</summary>
    public double? Value { get; private set; }

    public static CogAcrPass Create(FrameWork work) => new(work);

    public override void Run(Stripe stripe)
    {
        rows.Run(stripe);
        columns.Run(stripe);
    }

    public override void Refine()
    {
        columns.Complete();
        var (inRows, inColumns) = (rows.LeastOfStrongest(MaskShare), columns.LeastOfStrongest(MaskShare));
        sum = 0;
        edges = 0;
        Work.ForStripes(share =>
        {
            AddEdges(rows, inRows, share);
            AddEdges(columns, inColumns, share);
        });
        Value = edges == 0 ? null : (double)sum / edges / (1 << FractionBits);
    }

    /// <summary>The sum of 5, 13 or 29 details: five, and whole vectors of eight.</summary>
    [MethodImpl(Kernel.Inline)]
    private static long Cone(ushort* centre, int reach)
    {
        var five = Vector128.Load(centre + reach - 4) & Vector128.Create(-1, -1, -1, -1, -1, 0, 0, 0).AsUInt16();
        var sums = Vector128.WidenLower(five) + Vector128.WidenUpper(five);
        for (var i = -reach; i < reach - 4; i += 8)
        {
            sums += Vector128.WidenLower(Vector128.Load(centre + i)) + Vector128.WidenUpper(Vector128.Load(centre + i));
        }

        return Vector128.Sum(sums);
    }

    /// <summary>The binary logarithm in fixed point: squaring the mantissa gives one bit at a time.</summary>
    [MethodImpl(Kernel.Inline)]
    private static long Log2(long value)
    {
        long result = BitOperations.Log2((ulong)value);

        // Moves the highest set bit to bit 30, which gives a mantissa from 1 to 2 with 30 fractional bits.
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

    [SkipLocalsInit]
    [MethodImpl(Kernel.Hot)]
    private void AddEdges(WaveletLines lines, int threshold, Stripe share)
    {
        var peaks = stackalloc ushort[PictureFormat.MaxSide];
        long total = 0, counted = 0;
        for (var (part, line, end) = lines.ShareOf(share); line < end; line++)
        {
            var piece = lines.Piece(part, line);
            int count;
            new PeakKernel(piece.Strengths, piece.Length, threshold, peaks, &count).Run(Work.Simd);
            ushort* fine = piece.Details(2), middle = piece.Details(3), coarse = piece.Details(4);
            for (var i = 0; i < count; i++)
            {
                Cache.Fetch(fine + peaks[i]);
                Cache.Fetch(middle + peaks[i]);
                Cache.Fetch(coarse + peaks[i] - WaveletPiece.Margin);
                Cache.Fetch(coarse + peaks[i] + WaveletPiece.Margin);
            }

            for (var i = 0; i < count; i++)
            {
                if (!lines.IsMasked(part, line, peaks[i]) && Cone(fine + peaks[i], 2) is var second and > 0)
                {
                    long third = Cone(middle + peaks[i], 6), fourth = Cone(coarse + peaks[i], 14);
                    total += Log2(((third << FractionBits) / second + (fourth << FractionBits) / third) / 2 + 1);
                    counted++;
                }
            }
        }

        Interlocked.Add(ref sum, total);
        Interlocked.Add(ref edges, counted);
    }
}
