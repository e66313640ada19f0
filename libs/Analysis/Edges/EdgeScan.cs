using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// Cuts across the steepest edges of the picture, one for each of the steepest cells, and hands each cut to the measures
/// of blur and ringing. An interlaced picture is cut only along its rows, since a field has half the detail downwards.
/// </summary>
internal sealed unsafe class EdgeScan(FrameWork work) : Scan(work), IScan<EdgeScan>
{
    /// <summary>A cut runs this many samples to each side of its edge.</summary>
    public const int Reach = 16;

    // Blur is judged where the picture is sharpest, since a shallow focus is no fault.
    private const double SharpestShare = 0.015;
    private const int FewestSharpest = 12;

    // Ringing is faint, so it takes more edges to average the texture away.
    private const int Cuts = 320;

    // The Sobel response to a step of one level.
    private const int Faintest = 4;

    private readonly DetailScan details = work.Scan<DetailScan>();
    private readonly int[] histogram = new int[Histogram.Bins];

    public EdgeRise Rise { get; } = new();

    public EdgeEchoes Echoes { get; } = new();

    public static EdgeScan Create(FrameWork work) => new(work);

    [MethodImpl(Kernel.Hot)]
    public override void Finish()
    {
        Rise.Clear();
        Echoes.Clear();
        Array.Clear(histogram);
        var cells = details.Cells;
        var active = Work.Region.ActiveCells;
        var both = Work.Picture.Fields == 1;
        foreach (var index in active)
        {
            histogram[Histogram.BinOf(Steepest(cells[index], both))]++;
        }

        var sharpestCount = Math.Max(FewestSharpest, (int)(active.Length * SharpestShare));
        var sharpest = Math.Max(Faintest, Histogram.LowestOf(Histogram.CutFor(histogram, sharpestCount)));
        var cutCount = Math.Max(sharpestCount, Math.Min(Cuts, active.Length / 3));
        var faintest = Math.Max(Faintest, Histogram.LowestOf(Histogram.CutFor(histogram, cutCount)));

        // A regular pattern can tie in every cell; then every few are enough.
        var tied = 0;
        foreach (var count in histogram.AsSpan(Histogram.BinOf(faintest)))
        {
            tied += count;
        }

        var (every, seen) = (Math.Max(1, tied / cutCount / 2), 0);
        var cut = stackalloc int[2 * Reach + 1];
        cut += Reach;
        foreach (var index in active)
        {
            var steepest = Steepest(cells[index], both);
            var downwards = steepest > cells[index].SteepestX;
            if (steepest >= faintest && (seen++ % every == 0 || (steepest >= sharpest && sharpest > faintest))
                && Cut(index, downwards, steepest, cut))
            {
                Echoes.Add(cut, downwards);
                if (steepest >= sharpest)
                {
                    Rise.Add(cut);
                }
            }
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static int Steepest(CellDetail cell, bool both) => both ? Math.Max(cell.SteepestX, cell.SteepestY) : cell.SteepestX;

    /// <summary>The samples across a cell's steepest edge, smoothed along it by [1, 2, 1].</summary>
    [MethodImpl(Kernel.Hot)]
    private bool Cut(int cell, bool downwards, int response, int* cut)
    {
        var (luma, region) = (Work.Picture.Luma, Work.Region);
        var (row, column) = Math.DivRem(cell, region.Columns);
        var (x, y) = (column * Region.CellSide, row * Region.CellSide);
        nint along = downwards ? luma.Stride : 1, across = downwards ? 1 : luma.Stride * Work.Picture.Fields;
        int found;
        new LocateKernel(luma.Row(y) + x, luma.Stride, along, across, response, &found).Run(Work.Simd);
        (x, y) = (x + found % Region.CellSide, y + found / Region.CellSide);
        var (dx, dy) = downwards ? (0, Reach) : (Reach, 0);
        if (found < 0 || !region.Contains(x - dx, y - dy) || !region.Contains(x + dx, y + dy))
        {
            return false;
        }

        var sample = luma.Row(y) + x - Reach * along;
        for (var i = -Reach; i <= Reach; i++, sample += along)
        {
            cut[i] = sample[-across] + 2 * sample[0] + sample[across];
        }

        return true;
    }
}
