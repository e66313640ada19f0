using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Framewatch.Analysis;

/// <summary>The paper's filtering (section III-B). Our five taps are a box, and their sum stops at 255.</summary>
internal static unsafe class FiveTaps
{
    [MethodImpl(Kernel.Inline)]
    public static int At(byte* edge, int tap) => Math.Min(255, edge[-2 * tap] + edge[-tap] + edge[0] + edge[tap] + edge[2 * tap]);

    [MethodImpl(Kernel.Inline)]
    public static V At<S, V>(byte* edge, int tap)
        where S : struct, ISimd<V>
        where V : unmanaged => S.AddSaturated8(
            S.AddSaturated8(S.AddSaturated8(S.Load(edge - 2 * tap), S.Load(edge - tap)), S.Load(edge)),
            S.AddSaturated8(S.Load(edge + tap), S.Load(edge + 2 * tap)));
}

/// <summary>
/// Sets a bit wherever a line starts: eight pixels in a row whose filtered edges, all of one side, are above T_E.
/// It writes only the chosen words, and the last seven bits of a row mean nothing.
/// </summary>
internal readonly unsafe struct LineKernel(byte* left, byte* right, ulong words, ulong* leftStarts, ulong* rightStarts) : IKernel
{
    public const int Shortest = 8;

    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        for (var rest = words; rest != 0; rest &= rest - 1)
        {
            var word = BitOperations.TrailingZeroCount(rest);
            leftStarts[word] = Starts(left + word * 64);
            rightStarts[word] = Starts(right + word * 64);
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
            leftStarts[word] = Starts<S, V>(left + word * 64);
            rightStarts[word] = Starts<S, V>(right + word * 64);
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static ulong Starts(byte* edges)
    {
        var (starts, run) = (0UL, 0);
        for (var x = 64 + Shortest - 2; x >= 0; x--)
        {
            run = FiveTaps.At(edges + x, 1) > EdgeBand.Threshold ? run + 1 : 0;
            starts |= run >= Shortest ? 1UL << x : 0;
        }

        return starts;
    }

    [MethodImpl(Kernel.Inline)]
    private static ulong Starts<S, V>(byte* edges)
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        ulong head = 0;
        for (var x = 0; x < 64; x += S.Size)
        {
            head |= S.Greater8(FiveTaps.At<S, V>(edges + x, 1), S.All8(EdgeBand.Threshold)) << x;
        }

        // The last starts look into the next word, so they get a look of their own.
        var tail = Simd128.Greater8(FiveTaps.At<Simd128, Vector128<byte>>(edges + 56, 1), Simd128.All8(EdgeBand.Threshold));
        return Runs(head) | Runs(tail) << 56;
    }

    [MethodImpl(Kernel.Inline)]
    private static ulong Runs(ulong bits)
    {
        bits &= bits >> 1;
        bits &= bits >> 2;
        return bits & bits >> 4;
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
