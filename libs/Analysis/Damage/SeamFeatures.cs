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

/// <summary>Replaces each sum of a site by 32 log2((sum + 24) / 256), rounded. They must fill whole vectors.</summary>
internal readonly unsafe struct LogarithmKernel(short* sums, int count) : IKernel
{
    private const int Offset = 24;

    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        for (var i = 0; i < count; i++)
        {
            sums[i] = (short)Math.Round(32 * Math.Log2((sums[i] + Offset) / 256.0));
        }
    }

    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        for (short* at = sums, end = sums + count; at < end; at += S.Size / 2)
        {
            var words = S.Load(at);
            V even = Of<S, V>(S.And(words, S.All32(0xFFFF))), odd = Of<S, V>(S.ShiftRight32(words, 16));
            S.Store(at, S.Sub16(S.Or(even, S.ShiftLeft64(odd, 16)), S.All16(32 * (127 + 8))));
        }
    }

    /// <summary>
    /// 32 times a float's biased exponent, plus the series of artanh for its mantissa about the root of 2. Four terms
    /// round as the exact logarithm does for every sum, which a test shows.
    /// </summary>
    [MethodImpl(Kernel.Inline)]
    private static V Of<S, V>(V sum)
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        const float Root = 1.41421356f, Scale = 92.3324826f; // 64 / ln 2
        var value = S.SubFloats(S.Or(sum, S.AllFloats(1 << 23)), S.AllFloats((1 << 23) - Offset));
        var mantissa = S.Or(S.And(value, S.All32(0x7F_FFFF)), S.AllFloats(1));
        var t = S.DivideFloats(S.SubFloats(mantissa, S.AllFloats(Root)), S.AddFloats(mantissa, S.AllFloats(Root)));
        var square = S.MultiplyFloats(t, t);
        var series = S.AddFloats(S.MultiplyFloats(square, S.AllFloats(Scale / 7)), S.AllFloats(Scale / 5));
        series = S.AddFloats(S.MultiplyFloats(square, series), S.AllFloats(Scale / 3));
        series = S.AddFloats(S.MultiplyFloats(square, series), S.AllFloats(Scale));
        var fraction = S.TruncateFloats(S.AddFloats(S.MultiplyFloats(t, series), S.AllFloats(16.5f)));
        return S.Add32(fraction, S.And(S.ShiftRight32(value, 18), S.All32(~31)));
    }
}
