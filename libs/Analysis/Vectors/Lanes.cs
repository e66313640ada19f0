using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>Reductions within each 16-byte lane, which holds one row of a cell.</summary>
internal static class Lanes<S, V>
    where S : struct, ISimd<V>
    where V : unmanaged
{
    /// <summary>The squares of each four bytes, added into a 32-bit element.</summary>
    [MethodImpl(Kernel.Inline)]
    public static V Squares8(V bytes)
    {
        V even = S.And(bytes, S.All16(0xFF)), odd = S.ShiftRight16(bytes, 8);
        return S.Add32(S.MultiplyAdd16(even, even), S.MultiplyAdd16(odd, odd));
    }

    /// <summary>Each lane's totals of a, b, c and d, in that order.</summary>
    [MethodImpl(Kernel.Inline)]
    public static V Totals32(V a, V b, V c, V d)
    {
        V ab = S.Add32(S.ZipLow32(a, b), S.ZipHigh32(a, b)), cd = S.Add32(S.ZipLow32(c, d), S.ZipHigh32(c, d));
        return S.Add32(S.ZipLow64(ab, cd), S.ZipHigh64(ab, cd));
    }

    /// <summary>Each lane's largest word of a and of b as its first two words, and zero in the rest.</summary>
    [MethodImpl(Kernel.Inline)]
    public static V MaxPair16(V a, V b)
    {
        var four = S.Max16(S.ZipLow16(a, b), S.ZipHigh16(a, b));
        var two = S.Max16(S.ZipLow32(four, default), S.ZipHigh32(four, default));
        return S.Max16(S.ZipLow64(two, default), S.ZipHigh64(two, default));
    }
}
