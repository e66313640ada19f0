using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// What the model is shown of a site: the sums of the rows around it, of the windows beside it and of the whole rows.
/// It is never shown a position, so it cannot learn where one codec's blocks lie. Sums are logarithms, less that of
/// their mean around the site.
/// </summary>
internal static unsafe class SeamFeatures
{
    public const int Count = 28 * Site.Sums;

    private static readonly short[] Logarithms =
        [.. Enumerable.Range(0, Site.LargestSum + 1).Select(sum => (short)Math.Round(32 * Math.Log2((sum + 24) / 256.0)))];

    [SkipLocalsInit]
    [MethodImpl(Kernel.Hot)]
    public static void Gather(SiteMap map, int window, int y, int fields, short* features)
    {
        nint down = map.Pitch * fields;
        var site = map.At(window, y);
        var mean = stackalloc ushort[Site.Sums];
        var level = features;
        fixed (short* logarithms = Logarithms)
        {
            SiteSums.Mean(site - 4 * down, down, 8, mean);
            for (var sum = 0; sum < Site.Sums; sum++)
            {
                level[sum] = logarithms[mean[sum]];
            }

            for (var row = -4; row < 4; row++)
            {
                Put(site + row * down, level, logarithms, features += Site.Sums);
            }

            // Bands of 4, 8 and 16 rows further out, the wider ones by every second or fourth row.
            for (var skip = 1; skip <= 4; skip *= 2)
            {
                SiteSums.Mean(site - (4 * skip + 1) * down, -skip * down, 4, mean);
                Put(mean, level, logarithms, features += Site.Sums);
                SiteSums.Mean(site + 4 * skip * down, skip * down, 4, mean);
                Put(mean, level, logarithms, features += Site.Sums);
            }

            // At the picture's side, the one neighbour stands for both.
            var left = map.At(window > 0 ? window - 1 : Math.Min(1, map.Windows - 1), y);
            var right = map.At(window + 1 < map.Windows ? window + 1 : Math.Max(0, window - 1), y);
            for (var row = -2; row <= 2; row += 2)
            {
                Put(left + row * down, level, logarithms, features += Site.Sums);
                Put(right + row * down, level, logarithms, features += Site.Sums);
            }

            for (var row = -3; row <= 2; row++)
            {
                Put(map.RowMean(y) + row * down, level, logarithms, features += Site.Sums);
            }

            Put(map.PictureMean, level, logarithms, features + Site.Sums);
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static void Put(ushort* sums, short* level, short* logarithms, short* features)
    {
        for (var sum = 0; sum < Site.Sums; sum++)
        {
            features[sum] = (short)(logarithms[sums[sum]] - level[sum]);
        }
    }
}
