using System.Runtime.CompilerServices;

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
        for (var i = 0; i < cells.Length; i += cells.Length / SampledCells | 1)
        {
            var (row, column) = Math.DivRem(cells[i], region.Columns);
            var pair = chroma.Row(row * PairsInCell) + column * Region.CellSide;
            for (var step = 0; step < PairsInCell; step++, count++, pair += 2)
            {
                u += pair[0] - 128;
                v += pair[1] - 128;
            }
        }

        return count == 0 ? default : new Tint((double)u / count, (double)v / count);
    }
}
