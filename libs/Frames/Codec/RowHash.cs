using System.IO.Hashing;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Framewatch.Frames;

/// <summary>
/// XXH3 with 64 bits and no seed. The library's gives the same, but the runtime optimises it only after a while, and a
/// server that starts under load would miss frames until then. The constants and steps are those of the XXH3 specification.
/// </summary>
internal static unsafe class RowHash
{
    private const int LongestShort = 240;
    private const int StripeBytes = 64;
    private const int StripesInBlock = 16;
    private const uint Prime32 = 0x9E37_79B1;
    private const ulong Prime64 = 0x9E37_79B1_85EB_CA87;

    private static ReadOnlySpan<ulong> Start =>
    [
        0xC2B2_AE3D, Prime64, 0xC2B2_AE3D_27D4_EB4F, 0x1656_67B1_9E37_79F9, 0x85EB_CA77_C2B2_AE63, 0x85EB_CA77,
        0x27D4_EB2F_1656_67C5, Prime32,
    ];

    private static ReadOnlySpan<ulong> Secret =>
    [
        0xBE4BA423396CFEB8, 0x1CAD21F72C81017C, 0xDB979083E96DD4DE, 0x1F67B3B7A4A44072, 0x78E5C0CC4EE679CB, 0x2172FFCC7DD05A82,
        0x8E2443F7744608B8, 0x4C263A81E69035E0, 0xCB00C391BB52283C, 0xA32E531B8B65D088, 0x4EF90DA297486471, 0xD8ACDEA946EF1938,
        0x3F349CE33F76FAA8, 0x1D4F0BC7C7BBDCF9, 0x3159B4CD4BE0518A, 0x647378D9C97E9FC8, 0xC3EBD33483ACC5EA, 0xEB6313FAFFA081C5,
        0x49DAF0B751DD0D17, 0x9E68D429265516D3, 0xFCA1477D58BE162B, 0xCE31D07AD1B8F88F, 0x280416958F3ACB45, 0x7E404BBBCAFBD7AF,
    ];

    /// <summary>Short rows, and the scalar twin, are left to the library.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Of(byte* row, int bytes) => XxHash3.HashToUInt64(new ReadOnlySpan<byte>(row, bytes));

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ulong Of<S, V>(byte* row, int bytes)
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        if (bytes <= LongestShort)
        {
            return Of(row, bytes);
        }

        // Both are constants in the assembly's image, and never move.
        var secret = (byte*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(Secret));
        var start = (byte*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(Start));
        var lastKey = secret + StripesInBlock * sizeof(ulong);
        var sums = stackalloc ulong[StripeBytes / sizeof(ulong)];
        for (var part = 0; part < StripeBytes; part += S.Size)
        {
            V products = S.Load(start + part), inputs = default;
            var key = secret;
            for (byte* at = row, end = row + bytes - StripeBytes; at < end; at += StripeBytes)
            {
                var input = S.Load(at + part);
                products = S.Add64(products, Product<S, V>(input, key + part));
                inputs = S.Add64(inputs, input);
                key += sizeof(ulong);
                if (key == lastKey)
                {
                    products = Scramble<S, V>(Join<S, V>(products, inputs), key + part);
                    inputs = default;
                    key = secret;
                }
            }

            var last = S.Load(row + bytes - StripeBytes + part);
            products = S.Add64(products, Product<S, V>(last, lastKey - 7 + part));
            S.Store((byte*)sums + part, Join<S, V>(products, S.Add64(inputs, last)));
        }

        var hash = (ulong)bytes * Prime64;
        for (var i = 0; i < StripeBytes / sizeof(ulong); i += 2)
        {
            var keys = secret + 11 + i * sizeof(ulong);
            var high = Math.BigMul(
                sums[i] ^ Unsafe.ReadUnaligned<ulong>(keys), sums[i + 1] ^ Unsafe.ReadUnaligned<ulong>(keys + 8), out var low);
            hash += high ^ low;
        }

        hash = (hash ^ hash >> 37) * 0x1656_6791_9E37_79F9;
        return hash ^ hash >> 32;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static V Product<S, V>(V input, byte* key)
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        var mixed = S.Xor(input, S.Load(key));
        return S.MultiplyLow32(mixed, S.ShiftRight64(mixed, 32));
    }

    /// <summary>Each input is added to its neighbour's sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static V Join<S, V>(V products, V inputs)
        where S : struct, ISimd<V>
        where V : unmanaged => S.Add64(products, S.Shuffle8(inputs, S.AllLanes(0x0F0E_0D0C_0B0A_0908, 0x0706_0504_0302_0100)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static V Scramble<S, V>(V sums, byte* key)
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        V mixed = S.Xor(S.Xor(sums, S.ShiftRight64(sums, 47)), S.Load(key)), prime = S.All64(Prime32);
        return S.Add64(S.MultiplyLow32(mixed, prime), S.ShiftLeft64(S.MultiplyLow32(S.ShiftRight64(mixed, 32), prime), 32));
    }
}
