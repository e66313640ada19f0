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
    [SkipLocalsInit]
    [MethodImpl(Kernel.Hot)]
    public static unsafe Tint Of(Picture picture, FrameWork work)
    {
        var (region, chroma) = (work.Region, picture.Chroma);
        var cells = region.ActiveCells;

        // The previous picture's chroma is gone, so its rows are read again, each over the last.
        var spare = stackalloc byte[PictureFormat.MaxSide + 3 * Kernel.MaxSize];
        chroma = picture == work.Picture ? chroma : new View(spare + Kernel.MaxSize, chroma.Width, chroma.Height, stride: 0);
        var (u, v, count, read) = (0, 0, 0, -1);
        for (int i = 0, step = cells.Length / SampledCells | 1; i < cells.Length; i += step, count += PairsInCell)
        {
            var (row, column) = Math.DivRem(cells[i], region.Columns);
            if (picture != work.Picture && row != read)
            {
                picture.ReadChroma(row * PairsInCell, row * PairsInCell + 1, chroma, work.Simd);
                read = row;
            }

            var pairs = Vector128.Load((ushort*)(chroma.Row(row * PairsInCell) + column * Region.CellSide));
            u += Vector128.Sum(pairs & Vector128.Create((ushort)0xFF)) - 128 * PairsInCell;
            v += Vector128.Sum(pairs >> 8) - 128 * PairsInCell;
        }

        return count == 0 ? default : new Tint((double)u / count, (double)v / count);
    }
}
