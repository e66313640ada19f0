using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Framewatch.Analysis;

/// <summary>Which cells of 16x16 pixels the detectors look at: those inside the bars and edges that no mask touches.</summary>
internal sealed class Region
{
    public const int CellSide = 16;

    /// <summary>Detectors that compare rows do so in windows as wide as the widest vector.</summary>
    public const int WindowWidth = Kernel.MaxSize;

    // A scaler smears a bar's edge over this many pixels.
    private const int BarMargin = 2;

    private readonly int width;
    private readonly int height;
    private readonly bool[] unmasked;
    private readonly bool[] active;
    private readonly int[] activeCells;
    private readonly int[] activeAbove;
    private readonly List<int> innerCells = [];
    private readonly ulong[] windows;
    private ImmutableArray<Mask> masks;
    private Bars border;

    public Region(int width, int height)
    {
        this.width = width;
        this.height = height;
        Columns = Math.Max(1, width / CellSide);
        Rows = Math.Max(1, height / CellSide);
        unmasked = new bool[Columns * Rows];
        active = new bool[Columns * Rows];
        activeCells = new int[Columns * Rows];
        activeAbove = new int[Rows + 1];
        windows = new ulong[Rows];
    }

    /// <summary>Whole cells across. A picture smaller than a cell has one, filled up by mirroring.</summary>
    public int Columns { get; }

    public int Rows { get; }

    public Bars Bars { get; private set; }

    public bool HasMasks => !masks.IsDefaultOrEmpty;

    /// <summary>By cell, row by row: outside every mask, whether in a bar or not.</summary>
    public ReadOnlySpan<bool> Unmasked => unmasked;

    public ReadOnlySpan<bool> Active => active;

    public ReadOnlySpan<int> ActiveCells => activeCells.AsSpan(0, activeAbove[Rows]);

    /// <summary>The active cells whose four neighbours are active too.</summary>
    public ReadOnlySpan<int> InnerCells => CollectionsMarshal.AsSpan(innerCells);

    /// <summary>How many of <see cref="ActiveCells"/> lie above a row of cells.</summary>
    public int ActiveAbove(int row) => activeAbove[row];

    /// <summary>The cell of a pixel; those past the last whole cell count with it.</summary>
    [MethodImpl(Kernel.Inline)]
    public int CellAt(int x, int y) => Math.Min(y / CellSide, Rows - 1) * Columns + Math.Min(x / CellSide, Columns - 1);

    public bool Contains(int x, int y) => (uint)x < (uint)width && (uint)y < (uint)height && active[CellAt(x, y)];

    /// <summary>A bit for each whole window of a row of pixels that is looked at in full.</summary>
    [MethodImpl(Kernel.Inline)]
    public ulong Windows(int y) => windows[Math.Min(y / CellSide, Rows - 1)];

    [MethodImpl(Kernel.Hot)]
    public void Update(View luma, ImmutableArray<Mask> newMasks)
    {
        Bars = Bars.Find(luma);
        var newBorder = Bars.WithEdges(luma);
        if (newBorder == border && newMasks == masks)
        {
            return;
        }

        border = newBorder;
        masks = newMasks;
        Array.Fill(unmasked, true);
        foreach (var mask in masks)
        {
            var (left, right) = Touched(mask.X, mask.Width, width, Columns);
            var (top, bottom) = Touched(mask.Y, mask.Height, height, Rows);
            for (var row = top; row < bottom; row++)
            {
                Array.Fill(unmasked, false, row * Columns + left, right - left);
            }
        }

        var (firstColumn, endColumn) = Inside(border.Left, border.Right, width, Columns);
        var (firstRow, endRow) = Inside(border.Top, border.Bottom, height, Rows);
        for (int row = 0, cell = 0, activeCount = 0; row < Rows; row++)
        {
            // A bit for every whole window; those with a cell that is not active are cleared below.
            windows[row] = width < WindowWidth ? 0 : ulong.MaxValue >> (64 - width / WindowWidth);
            for (var column = 0; column < Columns; column++, cell++)
            {
                active[cell] = unmasked[cell] && column >= firstColumn && column < endColumn && row >= firstRow && row < endRow;
                if (active[cell])
                {
                    activeCells[activeCount++] = cell;
                }
                else
                {
                    windows[row] &= ~(1UL << (column * CellSide / WindowWidth));
                }
            }

            activeAbove[row + 1] = activeCount;
        }

        FindInnerCells();
    }

    [MethodImpl(Kernel.Hot)]
    private void FindInnerCells()
    {
        innerCells.Clear();
        for (var row = 1; row < Rows - 1; row++)
        {
            for (int cell = row * Columns + 1, end = cell + Columns - 2; cell < end; cell++)
            {
                if (active[cell] && active[cell - 1] && active[cell + 1] && active[cell - Columns] && active[cell + Columns])
                {
                    innerCells.Add(cell);
                }
            }
        }
    }

    private static (int First, int End) Touched(double start, double extent, int pixels, int cells)
    {
        var first = Math.Clamp((int)(start * pixels / CellSide), 0, cells - 1);
        return (first, Math.Clamp((int)Math.Ceiling(Math.Round((start + extent) * pixels) / CellSide), first, cells));
    }

    private static (int First, int End) Inside(int before, int after, int pixels, int cells) => (
        before == 0 ? 0 : (before + BarMargin + CellSide - 1) / CellSide,
        after == 0 ? cells : (pixels - after - BarMargin) / CellSide);
}
