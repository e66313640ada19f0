using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Framewatch.Analysis;

/// <summary>
/// What the model is shown of a site: the sums of the rows around it, of the windows beside it and of the whole rows.
/// It is never shown a position, so it cannot learn where one codec's blocks lie. Sums are logarithms, less that of
/// their mean around the site.
/// </summary>
internal static unsafe class SeamFeatures
{
    public const int Count = 28 * Site.Sums;

    /// <summary>Writes <see cref="Count"/> features for each seam.</summary>
    [MethodImpl(Kernel.Hot)]
    public static void Gather(SiteMap map, ReadOnlySpan<Seam> seams, int fields, short* features, SimdLevel simd)
    {
        for (var i = 0; i < seams.Length; i++)
        {
            Collect(map, seams[i].Window, seams[i].Y, fields, (Vector128<ushort>*)(features + i * Count));
        }

        new LogarithmKernel(features, seams.Length * Count).Run(simd);
        for (var first = features; first < features + seams.Length * Count; first += Count)
        {
            var level = Vector128.Load(first);
            for (var sums = first + Site.Sums; sums < first + Count; sums += Site.Sums)
            {
                (Vector128.Load(sums) - level).Store(sums);
            }
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static void Collect(SiteMap map, int window, int y, int fields, Vector128<ushort>* sites)
    {
        nint down = map.Pitch * fields;
        var site = map.At(window, y);

        // The mean of eight rows; their sum would not fit a word.
        Vector128<ushort> above = Four(site - down, -down), below = Four(site, down);
        *sites++ = ((above & below) + ((above ^ below) >> 1)) >> 2;
        for (var row = site - 4 * down; row < site + 4 * down; row += down)
        {
            *sites++ = Vector128.Load(row);
        }

        // Bands of 4, 8 and 16 rows further out, the wider ones by every second or fourth row.
        for (var skip = down; skip <= 4 * down; skip *= 2)
        {
            *sites++ = Four(site - 4 * skip - down, -skip) >> 2;
            *sites++ = Four(site + 4 * skip, skip) >> 2;
        }

        // At the picture's side, the one neighbour stands for both.
        var left = map.At(window > 0 ? window - 1 : Math.Min(1, map.Windows - 1), y);
        var right = map.At(window + 1 < map.Windows ? window + 1 : Math.Max(0, window - 1), y);
        for (var row = -2; row <= 2; row += 2)
        {
            *sites++ = Vector128.Load(left + row * down);
            *sites++ = Vector128.Load(right + row * down);
        }

        for (ushort* row = map.RowMean(y) - 3 * down, end = row + 6 * down; row < end; row += down)
        {
            *sites++ = Vector128.Load(row);
        }

        *sites = Vector128.Load(map.PictureMean);
    }

    [MethodImpl(Kernel.Inline)]
    private static Vector128<ushort> Four(ushort* first, nint step) => Vector128.Load(first) + Vector128.Load(first + step)
        + (Vector128.Load(first + 2 * step) + Vector128.Load(first + 3 * step));
}
