using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Framewatch.Analysis;

/// <summary>
/// What the models are shown of a site, in groups of eight sums. The screen sees the rows around it, the windows beside it
/// and the whole rows. The seam model also sees further afield, and the site's columns. Neither is shown its row's number,
/// so they cannot learn where one codec's blocks lie. Sums are logarithms, less that of their mean around the site.
/// </summary>
internal static unsafe class SeamFeatures
{
    public const int ForScreen = 28 * Site.Sums;
    public const int All = FirstOfColumns + ColumnKernel.Profiles * Site.Sums;

    private const int FirstOfColumns = ForScreen + 18 * Site.Sums;

    /// <summary>Writes <paramref name="count"/> features for each seam: <see cref="ForScreen"/> or <see cref="All"/>.</summary>
    [MethodImpl(Kernel.Hot)]
    public static void Gather(FrameWork work, SiteMap map, ReadOnlySpan<Seam> seams, int count, short* features)
    {
        var fields = work.Picture.Fields;
        for (var i = 0; i < seams.Length; i++)
        {
            var first = features + i * count;
            CollectNear(map, seams[i].Window, seams[i].Y, fields, (Vector128<ushort>*)first);
            if (count == All)
            {
                CollectFar(map, seams[i].Window, seams[i].Y, fields, (Vector128<ushort>*)(first + ForScreen));
                CollectColumns(work, seams[i], first + FirstOfColumns);
            }
        }

        new LogarithmKernel(features, seams.Length * count).Run(work.Simd);
        for (var first = features; first < features + seams.Length * count; first += count)
        {
            var (level, end) = (Vector128.Load(first), Math.Min(count, FirstOfColumns));
            for (var sums = first + Site.Sums; sums < first + end; sums += Site.Sums)
            {
                (Vector128.Load(sums) - level).Store(sums);
            }

            // A profile's shape is measured against its own mean, and that against the steps around the site.
            for (var sums = first + end; sums < first + count; sums += Site.Sums)
            {
                (Vector128.Load(sums) - Vector128.Create(*sums).WithElement(0, level[Site.Step])).Store(sums);
            }
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static void CollectNear(SiteMap map, int window, int y, int fields, Vector128<ushort>* sites)
    {
        nint down = map.Pitch * fields;
        var site = map.At(window, y);

        // The mean of eight rows. Their sum would not fit a word, so (a & b) + ((a ^ b) >> 1) halves it without forming it.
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

        ushort* left = Beside(map, window, y, -1), right = Beside(map, window, y, 1);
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

    [MethodImpl(Kernel.Hot)]
    private static void CollectFar(SiteMap map, int window, int y, int fields, Vector128<ushort>* sites)
    {
        nint down = map.Pitch * fields;
        var site = map.At(window, y);
        for (var side = -1; side <= 1; side += 2)
        {
            // A seam keeps to its row from window to window, and a line of the scene seldom does.
            ushort* near = Beside(map, window, y, side), far = Beside(map, window, y, 2 * side);
            *sites++ = Vector128.Load(near - down);
            *sites++ = Vector128.Load(near + down);
            *sites++ = Vector128.Load(far);
            *sites++ = Vector128.Load(far - 2 * down);

            // A lost slice has a second border a macroblock away. Coarse coding has one at every block.
            *sites++ = Vector128.Load(site + side * 8 * map.Pitch);
            *sites++ = Vector128.Load(site + side * 16 * map.Pitch);
            *sites++ = Vector128.Load(map.RowMean(y + side * 16));

            // A line that moves with the scene was somewhere near in the previous picture.
            *sites++ = Largest(site + side * 2 * down, side * down, 6);
            *sites++ = Largest(site + side * 8 * down, side * down, 20);
        }
    }

    /// <summary>
    /// Eight figures of each profile, each on the scale of a sum over a window: its mean magnitude and its signed mean;
    /// its strongest column; its weakest and strongest quarter; and its columns on the borders of macroblocks, on those of
    /// blocks, and between them.
    /// </summary>
    [SkipLocalsInit]
    [MethodImpl(Kernel.Hot)]
    private static void CollectColumns(FrameWork work, Seam seam, short* figures)
    {
        var memory = stackalloc short[ColumnKernel.Profiles * ColumnKernel.Columns + Kernel.MaxSize];
        var profile = Kernel.Align(memory);
        var (luma, x) = (work.Picture.Luma, seam.Window * Region.WindowWidth);
        new ColumnKernel(luma.Row(seam.Y) + x, work.Previous.Luma.Row(seam.Y) + x, luma.Stride * work.Picture.Fields, profile)
            .Run(work.Simd);
        for (var i = 0; i < ColumnKernel.Profiles; i++, figures += Site.Sums)
        {
            Vector128<short> signed = default, evens = default, odds = default, largest = default;
            int total = 0, weakest = int.MaxValue, strongest = 0;
            for (var quarter = 0; quarter < 4; quarter++, profile += 16)
            {
                Vector128<short> first = Vector128.Load(profile), second = Vector128.Load(profile + 8);
                signed += first + second;
                first = Vector128.Abs(first);
                second = Vector128.Abs(second);
                evens += first;
                odds += second;
                largest = Vector128.Max(largest, Vector128.Max(first, second));
                int sum = Vector128.Sum(first + second);
                total += sum;
                weakest = Branchless.Min(weakest, sum);
                strongest = Branchless.Max(strongest, sum);
            }

            figures[0] = (short)(total >> 3);
            figures[1] = (short)(Branchless.Abs(Vector128.Sum(Vector128.WidenLower(signed) + Vector128.WidenUpper(signed))) >> 3);
            figures[2] = (short)(Lanes<Simd128, Vector128<byte>>.MaxPair16(largest.AsByte(), default).AsInt16()[0] * 8);
            figures[3] = (short)(weakest >> 1);
            figures[4] = (short)(strongest >> 1);
            figures[5] = (short)(evens[0] * 2);
            figures[6] = (short)(odds[0] * 2);
            figures[7] = (short)(evens[4] + odds[4]);
        }
    }

    /// <summary>The site so many windows away. At the picture's side, the one on the other side stands in for it.</summary>
    [MethodImpl(Kernel.Inline)]
    private static ushort* Beside(SiteMap map, int window, int y, int distance) => (uint)(window + distance) < map.Windows
        ? map.At(window + distance, y)
        : map.At(Math.Clamp(window - distance, 0, map.Windows - 1), y);

    [MethodImpl(Kernel.Inline)]
    private static Vector128<ushort> Four(ushort* first, nint step) => Vector128.Load(first) + Vector128.Load(first + step)
        + (Vector128.Load(first + 2 * step) + Vector128.Load(first + 3 * step));

    [MethodImpl(Kernel.Inline)]
    private static Vector128<ushort> Largest(ushort* site, nint step, int count)
    {
        Vector128<ushort> largest = default;
        for (; count > 0; count--, site += step)
        {
            largest = Vector128.Max(largest, Vector128.Load(site));
        }

        return largest;
    }
}
