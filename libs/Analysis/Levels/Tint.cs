using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>The mean colour of the picture area, as distances of U and V from grey.</summary>
internal readonly record struct Tint(double U, double V)
{
    // A prime, so that the cells that are sampled do not line up in columns.
    private const int CellStep = 7;

    public double Strength => Math.Abs(U) + Math.Abs(V);

    [MethodImpl(Kernel.Hot)]
    public static unsafe Tint Of(Picture picture, Region region)
    {
        var cells = region.ActiveCells;
        var chroma = picture.Chroma;
        var (u, v, count) = (0, 0, 0);
        for (var i = 0; i < cells.Length; i += CellStep, count++)
        {
            var (row, column) = Math.DivRem(cells[i], region.Columns);
            var pair = chroma.Row(row * Region.CellSide / 2) + column * Region.CellSide;
            u += pair[0] - 128;
            v += pair[1] - 128;
        }

        return count == 0 ? default : new Tint((double)u / count, (double)v / count);
    }
}
