using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Framewatch.Analysis;

/// <summary>
/// Takes a cut, which is a line of samples across an edge, in each of the steepest cells, and hands it to the measures
/// of blur and ringing. An interlaced picture is cut only along its rows, since a field has half the detail downwards.
/// </summary>
internal sealed unsafe class EdgePass(FrameWork work) : Pass(work), IPass<EdgePass>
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

    // Cuts are written a batch at a time and measured afterwards, since a vector load just after smaller stores would stall.
    // Each has room for a vector on either side.
    private const int Batch = 8;
    private const int Pitch = 6 * Reach;

    private readonly DetailPass details = work.Pass<DetailPass>();

    // For each inner cell.
    private readonly ushort* steepest = work.Buffers.Add<ushort>(work.Region.Columns * work.Region.Rows);
    private readonly List<(int X, int Y, bool Downwards, int Response)> chosen = [];

    public EdgeRise Rise { get; } = new();

    public EdgeEchoes Echoes { get; } = new(work.Buffers, work.Simd);

    public static EdgePass Create(FrameWork work) => new(work);

    [SkipLocalsInit]
    [MethodImpl(Kernel.Hot)]
    public override void Finish()
    {
        Rise.Clear();
        Echoes.Clear();
        var sharpest = Choose();
        var memory = stackalloc short[(Batch + 1) * Pitch];
        var cuts = Kernel.Align(memory) + 3 * Reach;
        var cells = stackalloc int[Batch];
        for (var next = 0; next < chosen.Count;)
        {
            var count = 0;
            for (; count < Batch && next < chosen.Count; next++)
            {
                Fetch(chosen[Math.Min(next + 2, chosen.Count - 1)]);
                var (x, y, downwards, response) = chosen[next];
                cells[count] = next;
                count += Cut(x, y, downwards, response, cuts + count * Pitch) ? 1 : 0;
            }

            for (var i = 0; i < count; i++)
            {
                Echoes.Add(cuts + i * Pitch, chosen[cells[i]].Downwards);
                if (chosen[cells[i]].Response >= sharpest)
                {
                    Rise.Add(cuts + i * Pitch);
                }
            }
        }
    }

    /// <summary>Lists the cells to cut, and returns the response from which an edge is one of the sharpest.</summary>
    [MethodImpl(Kernel.Hot)]
    private int Choose()
    {
        var cells = details.Cells;

        // A cut reaches into the next cell. Cells at the border are left out before the ranking, as a thin dark edge
        // around the picture would otherwise fill the list with cells that cannot be cut.
        var active = Work.Region.InnerCells;

        // A mask of all ones for a progressive picture, and of none for an interlaced one, which is not cut downwards.
        var (verticalMask, simd) = (Work.Picture.Fields == 1 ? -1 : 0, Work.Simd);
        var responses = steepest;
        for (var i = 0; i < active.Length; i++)
        {
            ref readonly var cell = ref cells[active[i]];
            responses[i] = (ushort)Branchless.Max(cell.SteepestX, cell.SteepestY & verticalMask);
        }

        var sharpestCount = Math.Max(FewestSharpest, (int)(active.Length * SharpestShare));
        var sharpest = Math.Max(Faintest, Histogram.LeastOfLargest(responses, active.Length, sharpestCount, simd));
        var cutCount = Math.Max(sharpestCount, Math.Min(Cuts, active.Length / 3));
        var faintest = Math.Max(Faintest, Histogram.LeastOfLargest(responses, active.Length, cutCount, simd));

        // A regular pattern can tie in every cell; then every few are enough.
        var (every, seen) = (Math.Max(1, Histogram.CountFrom(responses, active.Length, faintest, simd) / cutCount / 2), 0);
        chosen.Clear();
        for (var first = 0; first < active.Length; first += Vector128<ushort>.Count)
        {
            var steep = Vector128.GreaterThanOrEqual(Vector128.Load(responses + first), Vector128.Create((ushort)faintest));
            for (var rest = steep.ExtractMostSignificantBits(); rest != 0; rest &= rest - 1)
            {
                var i = first + BitOperations.TrailingZeroCount(rest);
                if (i < active.Length && (seen++ % every == 0 || (responses[i] >= sharpest && sharpest > faintest)))
                {
                    var (row, column) = Math.DivRem(active[i], Work.Region.Columns);
                    var downwards = responses[i] > cells[active[i]].SteepestX;
                    chosen.Add((column * Region.CellSide, row * Region.CellSide, downwards, responses[i]));
                }
            }
        }

        return sharpest;
    }

    /// <summary>Prefetches a cell's rows. They have left the core's cache by now, and a cut would wait for each one.</summary>
    [MethodImpl(Kernel.Inline)]
    private void Fetch((int X, int Y, bool Downwards, int) cell)
    {
        var (luma, beyond) = (Work.Picture.Luma, cell.Downwards ? Reach : 2);
        for (byte* row = luma.Row(cell.Y - beyond) + cell.X, end = row + (Region.CellSide + 2 * beyond) * luma.Stride;
            row < end; row += luma.Stride)
        {
            Cache.Fetch(row - 1);
            Cache.Fetch(row + 2 * Region.CellSide);
        }
    }

    /// <summary>Cuts a cell's steepest edge, if it is found.</summary>
    [MethodImpl(Kernel.Hot)]
    private bool Cut(int x, int y, bool downwards, int response, short* cut)
    {
        var luma = Work.Picture.Luma;
        nint along = downwards ? luma.Stride : 1, across = downwards ? 1 : luma.Stride * Work.Picture.Fields;
        int found;
        new LocateKernel(luma.Row(y) + x, luma.Stride, along, across, response, &found).Run(Work.Simd);
        if (found < 0)
        {
            return false;
        }

        x = x + found % Region.CellSide;
        y = y + found / Region.CellSide;
        new CutKernel(luma.Row(y) + x - Reach * along, along, across, 2 * Reach + 1, cut - Reach).Run(Work.Simd);
        return true;
    }
}
