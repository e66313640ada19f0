using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Framewatch.Analysis;

/// <summary>The mean colour of the picture area, as distances of U and V from grey.</summary>
internal readonly record struct Tint(double U, double V)
{
    // Enough for moving, saturated graphics not to shake the mean.
    private const int SampledCells = 512;
    private const int PairsInCell = Region.CellSide / 2;

    public double Strength => Math.Abs(U) + Math.Abs(V);

    /// <summary>From the top row of cells spread over the area.</summary>
    [MethodImpl(Kernel.Hot)]
    public static unsafe Tint Of(Picture picture, Region region)
    {
        var cells = region.ActiveCells;
        var chroma = picture.Chroma;
        var (u, v, count) = (0, 0, 0);
        for (int i = 0, step = cells.Length / SampledCells | 1; i < cells.Length; i += step, count += PairsInCell)
        {
            var (row, column) = Math.DivRem(cells[i], region.Columns);
            var pairs = Vector128.Load((ushort*)(chroma.Row(row * PairsInCell) + column * Region.CellSide));
            u += Vector128.Sum(pairs & Vector128.Create((ushort)0xFF)) - 128 * PairsInCell;
            v += Vector128.Sum(pairs >> 8) - 128 * PairsInCell;
        }

        return count == 0 ? default : new Tint((double)u / count, (double)v / count);
    }
}
