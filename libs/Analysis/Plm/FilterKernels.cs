using System.Numerics;
using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>The paper's filtering (section III-B). Our five taps are a box, and their sum stops at 255.</summary>
internal static unsafe class FiveTaps
{
    [MethodImpl(Kernel.Inline)]
    public static int At(byte* edge, int tap) => Math.Min(255, edge[-2 * tap] + edge[-tap] + edge[0] + edge[tap] + edge[2 * tap]);

    [MethodImpl(Kernel.Inline)]
    public static V At<S, V>(byte* edge, int tap)
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        // Two loads and shifts, since each of five loads would straddle two cache lines.
        V first = S.Load(edge - 2 * tap), next = S.Load(edge - 2 * tap + 16);
        return S.AddSaturated8(
            S.AddSaturated8(S.AddSaturated8(first, S.Slide8(first, next, tap)), S.Slide8(first, next, 2 * tap)),
            S.AddSaturated8(S.Slide8(first, next, 3 * tap), S.Slide8(first, next, 4 * tap)));
    }
}

/// <summary>
/// Sets a bit for each pixel whose filtered edge is above T_E: in the chosen words, and in those that a line runs on into.
/// </summary>
/// <param name="left">E_L of a row.</param>
/// <param name="right">E_R.</param>
/// <param name="words">A bit for each word to filter.</param>
/// <param name="kept">For each word and one more, the pixels that count.</param>
/// <param name="leftBits">Gets the words of E_L.</param>
/// <param name="rightBits">Gets those of E_R.</param>
internal readonly unsafe struct LumaEdgeKernel(
    byte* left, byte* right, ulong words, ulong* kept, ulong* leftBits, ulong* rightBits) : IKernel
{
    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        for (var rest = words; rest != 0; rest &= rest - 1)
        {
            var word = BitOperations.TrailingZeroCount(rest);
            leftBits[word] = Strong(left + word * 64) & kept[word];
            rightBits[word] = Strong(right + word * 64) & kept[word];

            // If the word's last pixel is strong, the line may go on, so the next word is added to those to filter.
            rest |= (leftBits[word] | rightBits[word]) >> 63 << word << 1;
        }
    }

    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        for (var rest = words; rest != 0; rest &= rest - 1)
        {
            nint word = BitOperations.TrailingZeroCount(rest);
            ulong a = Strong<S, V>(left + word * 64) & kept[word], b = Strong<S, V>(right + word * 64) & kept[word];
            leftBits[word] = a;
            rightBits[word] = b;

            // The sign bit is the word's last pixel: if it is strong, the next word is filtered too. This is a branch, so that
            // the next word need not wait for this one.
            if ((long)(a | b) < 0)
            {
                rest |= 2UL << (int)word;
            }
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static ulong Strong(byte* edges)
    {
        ulong bits = 0;
        for (var x = 0; x < 64; x++)
        {
            bits |= FiveTaps.At(edges + x, 1) > EdgeBand.Threshold ? 1UL << x : 0;
        }

        return bits;
    }

    [MethodImpl(Kernel.Inline)]
    private static ulong Strong<S, V>(byte* edges)
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        ulong bits = 0;
        for (var x = 0; x < 64; x += S.Size)
        {
            bits |= S.Greater8(FiveTaps.At<S, V>(edges + x, 1), S.All8(EdgeBand.Threshold)) << x;
        }

        return bits;
    }
}

/// <summary>
/// For one word of U, V pairs: the filtered edges of both sides that are above T_E, added up for each of the 32 pairs.
/// Also gives a bit for each pair that has any.
/// </summary>
internal readonly unsafe struct ChromaEdgeKernel(byte* left, byte* right, ushort* sums, uint* any) : IKernel
{
    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        *any = 0;
        for (var pair = 0; pair < 32; pair++)
        {
            int a = FiveTaps.At(left + 2 * pair, 2), b = FiveTaps.At(right + 2 * pair, 2);
            sums[pair] = (ushort)((a > EdgeBand.Threshold ? a : 0) + (b > EdgeBand.Threshold ? b : 0));
            *any |= sums[pair] > 0 ? 1u << pair : 0;
        }
    }

    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        ulong found = 0;
        for (var x = 0; x < 64; x += S.Size)
        {
            var sum = S.Add16(Strong<S, V>(left + x), Strong<S, V>(right + x));
            S.Store(sums + x / 2, sum);
            found |= S.Greater16(sum, default) << (x / 2);
        }

        *any = (uint)found;
    }

    [MethodImpl(Kernel.Inline)]
    private static V Strong<S, V>(byte* edges)
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        var filtered = S.And(FiveTaps.At<S, V>(edges, 2), S.All16(0xFF));
        return S.And(filtered, S.Sign16(S.Sub16(S.All16(EdgeBand.Threshold), filtered)));
    }
}
