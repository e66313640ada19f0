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
        var shift = BitOperations.Log2((uint)value >> 5);
        return (shift << 5) + (value >> shift);
    }

    public static int LowestOf(int bin) => bin < 64 ? bin : (32 + bin % 32) << (bin / 32 - 1);

    /// <summary>The highest bin from which at least so many values lie; 0 if there are fewer.</summary>
    public static int CutFor(ReadOnlySpan<int> counts, int wanted)
    {
        var bin = counts.Length - 1;
        while (bin > 0 && (wanted -= counts[bin]) > 0)
        {
            bin--;
        }

        return bin;
    }
}
