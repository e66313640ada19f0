using System.Drawing;

namespace Framewatch.Server.Features;

/// <summary>Places tiles as the page's wall does: as large as lets all show, a large one taking two by two cells.</summary>
internal static class MosaicGrid
{
    private const int MostColumns = 64;

    /// <summary>A tile's width over its height: a 16:9 picture above its caption.</summary>
    private const double TileAspect = 1.56;

    /// <summary>A rectangle for each tile, of even place and size, as 4:2:0 needs.</summary>
    public static Rectangle[] Place(IReadOnlyList<bool> large, int? fixedColumns, Size screen)
    {
        if (large.Count == 0)
        {
            return [];
        }

        var fewest = large.Contains(true) ? 2 : 1;
        var choices = fixedColumns is { } only ? [only] : Enumerable.Range(fewest, Math.Min(MostColumns, 2 * large.Count));
        var (cells, used, width) = choices.Select(columns =>
        {
            var packed = Pack(large, columns);
            var extent = new Size(fixedColumns ?? packed.Max(cell => cell.Right), packed.Max(cell => cell.Bottom));
            return (packed, extent, Width: Math.Min(screen.Width / extent.Width, screen.Height / extent.Height * TileAspect));
        }).MaxBy(grid => grid.Width);

        // "& ~1" rounds down to an even number, and "/ 4 * 2" halves to one.
        var step = new Size((int)width & ~1, (int)(width / TileAspect) & ~1);
        var left = (screen.Width - (used.Width * step.Width)) / 4 * 2;
        var top = (screen.Height - (used.Height * step.Height)) / 4 * 2;
        return
        [
            .. cells.Select(cell => new Rectangle(
                left + (cell.X * step.Width), top + (cell.Y * step.Height), cell.Width * step.Width, cell.Height * step.Height)),
        ];
    }

    /// <summary>Each tile takes the first cells that are free, so small ones fill the holes beside large ones.</summary>
    private static Rectangle[] Pack(IReadOnlyList<bool> large, int columns)
    {
        var taken = new bool[(large.Count + 1) * 2 * columns];
        var placed = new Rectangle[large.Count];
        var firstFree = 0;
        foreach (var (index, isLarge) in large.Index())
        {
            var side = isLarge && columns > 1 ? 2 : 1;
            int[] shape = side == 2 ? [0, 1, columns, columns + 1] : [0];
            firstFree = Array.IndexOf(taken, false, firstFree);
            var cell = firstFree;
            while ((cell % columns) + side > columns || shape.Any(offset => taken[cell + offset]))
            {
                cell++;
            }

            Array.ForEach(shape, offset => taken[cell + offset] = true);
            placed[index] = new Rectangle(cell % columns, cell / columns, side, side);
        }

        return placed;
    }
}
