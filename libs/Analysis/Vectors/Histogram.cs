using System.Numerics;
using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>Finds the largest few of many 16-bit values without sorting them: 32 bins to each power of two.</summary>
internal static class Histogram
{
    public const int Bins = 12 * 32;

    [MethodImpl(Kernel.Inline)]
    public static int BinOf(int value)
    {
        // Like a small float: the exponent, then the five bits below the highest set one. Values below 64 are their own bins.
        var shift = BitOperations.Log2((uint)value >> 5);
        return (shift << 5) + (value >> shift);
    }

    public static int LowestOf(int bin) => bin < 64 ? bin : (32 + bin % 32) << (bin / 32 - 1);

    /// <summary>The highest bin from which at least so many values lie; 0 if there are fewer.</summary>
    public static int CutFor(ReadOnlySpan<int> counts, int wanted)
    {
        var bin = counts.Length - 1;
        while (bin > 0 && counts[bin] < wanted)
        {
            wanted -= counts[bin];
            bin--;
        }

        return bin;
    }

    /// <summary>
    /// The lowest value of the bin that <see cref="CutFor"/> would give. Nine vector counts cost less than filling the bins.
    /// </summary>
    public static unsafe int LeastOfLargest(ushort* values, int length, int wanted, SimdLevel simd)
    {
        var (low, high) = (0, Bins - 1);
        while (low < high)
        {
            var middle = (low + high + 1) / 2;
            if (CountFrom(values, length, LowestOf(middle), simd) >= wanted)
            {
                low = middle;
            }
            else
            {
                high = middle - 1;
            }
        }

        return LowestOf(low);
    }

    /// <summary>How many values are at least <paramref name="least"/>, which is above 0.</summary>
    public static unsafe int CountFrom(ushort* values, int length, int least, SimdLevel simd)
    {
        int count;
        new CountKernel(values, length, least - 1, &count).Run(simd);
        return count;
    }
}
