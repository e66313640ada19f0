using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Framewatch.Frames;

/// <summary>AVX2.</summary>
internal readonly unsafe struct CodecVector256(Vector256<ulong> bits) : ICodecVector<CodecVector256>
{
    private readonly Vector256<ulong> bits = bits;

    public static int Bytes => 32;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector256 operator &(CodecVector256 left, CodecVector256 right) => new(left.bits & right.bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector256 operator |(CodecVector256 left, CodecVector256 right) => new(left.bits | right.bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector256 operator ^(CodecVector256 left, CodecVector256 right) => new(left.bits ^ right.bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector256 operator <<(CodecVector256 value, int bits) => new(value.bits << bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector256 operator >>(CodecVector256 value, int bits) => new(value.bits >>> bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector256 Load(byte* source) => new(Vector256.Load((ulong*)source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(CodecVector256 value, byte* destination) => value.bits.Store((ulong*)destination);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector256 EachGroup(ulong value) => new(Vector256.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector256 EachLane(ulong low, ulong high) => new(Vector256.Create(low, high, low, high));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector256 Add<T>(CodecVector256 left, CodecVector256 right) => From(left.As<T>() + right.As<T>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector256 Subtract<T>(CodecVector256 left, CodecVector256 right) => From(left.As<T>() - right.As<T>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector256 Sign<T>(CodecVector256 value) => From(Vector256.IsNegative(value.As<T>()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector256 Select(CodecVector256 mask, CodecVector256 set, CodecVector256 clear) =>
        new(Vector256.ConditionalSelect(mask.bits, set.bits, clear.bits));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector256 MaxBytes(CodecVector256 left, CodecVector256 right) =>
        From(Vector256.Max(left.As<byte>(), right.As<byte>()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector256 Shuffle(CodecVector256 table, CodecVector256 indices) =>
        From(Avx2.Shuffle(table.As<byte>(), indices.As<byte>()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<ushort> SumLanes(CodecVector256 value) =>
        value.As<ushort>().GetLower() + value.As<ushort>().GetUpper();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector256 SumLanesBelow<T>(CodecVector256 value) => new(Avx2.Permute2x128(value.bits, value.bits, 0x08));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector256 TopLane(CodecVector256 value) => new(Avx2.Permute2x128(value.bits, value.bits, 0x11));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong LowBytes(CodecVector256 value)
    {
        var picked = Shuffle(value, new(Vector256.Create(0x8080_8080_8080_0800, 0, 0x8080_8080_0800_8080, 0))).bits;
        return (picked.GetLower() | picked.GetUpper()).ToScalar();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static CodecVector256 From<T>(Vector256<T> value) => new(value.AsUInt64());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<T> As<T>() => bits.As<ulong, T>();
}
