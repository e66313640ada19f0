using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Framewatch.Frames;

/// <summary>AVX-512.</summary>
internal readonly unsafe struct CodecVector512(Vector512<ulong> bits) : ICodecVector<CodecVector512>
{
    private readonly Vector512<ulong> bits = bits;

    public static int Bytes => 64;

    public static bool CanTransposeBits => Gfni.V512.IsSupported;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector512 operator &(CodecVector512 left, CodecVector512 right) => new(left.bits & right.bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector512 operator |(CodecVector512 left, CodecVector512 right) => new(left.bits | right.bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector512 operator ^(CodecVector512 left, CodecVector512 right) => new(left.bits ^ right.bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector512 operator <<(CodecVector512 value, int bits) => new(value.bits << bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector512 operator >>(CodecVector512 value, int bits) => new(value.bits >>> bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector512 Load(byte* source) => new(Vector512.Load((ulong*)source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(CodecVector512 value, byte* destination) => value.bits.Store((ulong*)destination);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector512 EachGroup(ulong value) => new(Vector512.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector512 EachLane(ulong low, ulong high) =>
        new(Vector512.Create(low, high, low, high, low, high, low, high));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector512 Add<T>(CodecVector512 left, CodecVector512 right) => From(left.As<T>() + right.As<T>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector512 Subtract<T>(CodecVector512 left, CodecVector512 right) => From(left.As<T>() - right.As<T>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector512 Sign<T>(CodecVector512 value) => From(Vector512.IsNegative(value.As<T>()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector512 Select(CodecVector512 mask, CodecVector512 set, CodecVector512 clear) =>
        new(Vector512.ConditionalSelect(mask.bits, set.bits, clear.bits));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector512 MaxBytes(CodecVector512 left, CodecVector512 right) =>
        From(Vector512.Max(left.As<byte>(), right.As<byte>()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector512 Shuffle(CodecVector512 table, CodecVector512 indices) =>
        From(Avx512BW.Shuffle(table.As<byte>(), indices.As<byte>()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<ushort> SumLanes(CodecVector512 value)
    {
        var half = value.As<ushort>().GetLower() + value.As<ushort>().GetUpper();
        return half.GetLower() + half.GetUpper();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector512 SumLanesBelow<T>(CodecVector512 value)
    {
        var zero = Vector512<ulong>.Zero;
        var pairs = Add<T>(new(Avx512F.AlignRight64(value.bits, zero, 6)), new(Avx512F.AlignRight64(value.bits, zero, 4)));
        return Add<T>(pairs, new(Avx512F.AlignRight64(value.bits, zero, 2)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector512 TopLane(CodecVector512 value) => new(Avx512F.Shuffle4x128(value.bits, value.bits, 0xFF));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong LowBytes(CodecVector512 value) => Avx512F.ConvertToVector128Byte(value.bits).AsUInt64().ToScalar();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector512 TransposeBits(CodecVector512 value)
    {
        // The instruction reads its matrix from the last byte to the first.
        var matrix = Shuffle(value, EachLane(0x0001_0203_0405_0607, 0x0809_0A0B_0C0D_0E0F));
        return From(Gfni.V512.GaloisFieldAffineTransform(EachGroup(0x8040_2010_0804_0201).As<byte>(), matrix.As<byte>(), 0));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static CodecVector512 From<T>(Vector512<T> value) => new(value.AsUInt64());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector512<T> As<T>() => bits.As<ulong, T>();
}
