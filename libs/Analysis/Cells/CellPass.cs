using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>Sums for each cell of the picture, made a row of cells at a time.</summary>
internal abstract unsafe class CellPass<T>(FrameWork work) : Pass(work)
    where T : unmanaged
{
    private readonly T* cells = work.Buffers.Add<T>(work.Region.Columns * work.Region.Rows);

    /// <summary>In the order of <see cref="Region"/>'s cells.</summary>
    public ReadOnlySpan<T> Cells => new(cells, Work.Region.Columns * Work.Region.Rows);

    public override void Run(Stripe stripe)
    {
        // A vector's worth of cells may pass the end of the row, which belongs to another stripe.
        var columns = Work.Region.Columns;
        var row = stackalloc T[columns + Kernel.MaxSize / Region.CellSide];
        for (var y = stripe.Top; y < stripe.Bottom && y / Region.CellSide < Work.Region.Rows; y += Region.CellSide)
        {
            RunRow(y, columns, row, stripe.Upwards);
            new Span<T>(row, columns).CopyTo(new Span<T>(cells + y / Region.CellSide * columns, columns));
        }
    }

    /// <summary>Fills one row of cells. For <paramref name="upwards"/>, see <see cref="Stripe.Upwards"/>.</summary>
    protected abstract void RunRow(int y, int columns, T* row, bool upwards);
}

internal sealed unsafe class LevelPass(FrameWork work) : CellPass<CellLevels>(work), IPass<LevelPass>
{
    public static LevelPass Create(FrameWork work) => new(work);

    /// <summary>The totals over the picture area; valid once the pass has finished.</summary>
    public LevelTotals Totals { get; private set; }

    public override void Finish() => Totals = LevelTotals.Of(Cells, Work.Region.ActiveCells);

    protected override void RunRow(int y, int columns, CellLevels* row, bool upwards) =>
        new CellLevelsKernel(Work.Picture.Luma.Row(y), Work.Previous.Luma.Row(y), Work.Picture.Luma.Stride, columns, row)
            .Run(Work.Simd);
}

internal sealed unsafe class DetailPass(FrameWork work) : CellPass<CellDetail>(work), IPass<DetailPass>
{
    public static DetailPass Create(FrameWork work) => new(work);

    /// <summary>
    /// This kernel is bound by square roots and not by memory, so it also prefetches the next stripe for all passes, a share
    /// before each window. The other passes walk down columns, which the processor's own prefetching does not predict.
    /// </summary>
    [MethodImpl(Kernel.Hot)]
    protected override void RunRow(int y, int columns, CellDetail* row, bool upwards)
    {
        const int Cells = Region.WindowWidth / Region.CellSide;
        var (luma, ahead) = (Work.Picture.Luma, upwards ? y - Work.StripeRows : y + Work.StripeRows);
        byte* now = luma.Row(ahead), then = Work.Previous.Luma.Row(ahead);
        Work.Picture.Chroma.Sources(ahead / 2, out var u, out var v);
        nint share = (uint)ahead < Work.Height ? Region.CellSide * luma.Stride / ((columns + Cells - 1) / Cells) : 0;
        nint at = 0, end = 0;
        for (var cell = 0; cell < columns; cell += Cells)
        {
            for (end += share; at < end; at += 2 * Cache.Line)
            {
                Cache.FetchForLater(now + at);
                Cache.FetchForLater(now + at + Cache.Line);
                Cache.FetchForLater(then + at);
                Cache.FetchForLater(then + at + Cache.Line);

                // Chroma has a quarter of the samples, so U and V alternate.
                Cache.FetchForLater(((at & 2 * Cache.Line) == 0 ? u : v) + at / 4);
            }

            new CellDetailKernel(luma.Row(y) + cell * Region.CellSide, luma.Stride, Work.Picture.Fields, Cells, row + cell)
                .Run(Work.Simd);
        }
    }
}
