using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Framewatch.Analysis;

/// <summary>Finds the <see cref="Tint"/> from the top row of cells spread over the picture area.</summary>
internal sealed unsafe class TintPass(FrameWork work) : Pass(work), IPass<TintPass>
{
    // Enough for moving, saturated graphics not to shake the mean.
    private const int SampledCells = 512;
    private const int PairsInCell = Region.CellSide / 2;

    private readonly Sums[] stripes = new Sums[work.Stripes];

    public Tint Value => stripes.Aggregate((a, b) => new(a.U + b.U, a.V + b.V, a.Count + b.Count)).Mean;

    public static TintPass Create(FrameWork work) => new(work);

    public override void Run(Stripe stripe)
    {
        Sums sums = default;
        for (var y = stripe.Top; y < stripe.Bottom && y / Region.CellSide < Work.Region.Rows; y += Region.CellSide)
        {
            sums = Add(sums, y / Region.CellSide, stripe.Chroma.Row(y / 2));
        }

        stripes[stripe.Index] = sums;
    }

    /// <summary>The tint of the previous picture within this one's area.</summary>
    public Tint OfPrevious()
    {
        Sums sums = default;
        for (int row = 0, y = 0; row < Work.Region.Rows; row++, y += PairsInCell)
        {
            sums = Add(sums, row, Work.ChromaRow(Work.Previous, y));
        }

        return sums.Mean;
    }

    [MethodImpl(Kernel.Hot)]
    private Sums Add(Sums sums, int row, byte* chroma)
    {
        var region = Work.Region;
        var (u, v, count) = sums;
        var cells = region.ActiveCells;

        // Setting the lowest bit makes the step odd, so that the sampled cells seldom line up in columns.
        var step = cells.Length / SampledCells | 1;
        for (int i = Kernel.RoundUp(region.ActiveAbove(row), step), end = region.ActiveAbove(row + 1); i < end; i += step)
        {
            var pairs = Vector128.Load((ushort*)(chroma + (cells[i] - row * region.Columns) * Region.CellSide));
            u += Vector128.Sum(pairs & Vector128.Create((ushort)0xFF)) - 128 * PairsInCell;
            v += Vector128.Sum(pairs >> 8) - 128 * PairsInCell;
            count += PairsInCell;
        }

        return new(u, v, count);
    }

    private readonly record struct Sums(int U, int V, int Count)
    {
        public Tint Mean => Count == 0 ? default : new((double)U / Count, (double)V / Count);
    }
}
