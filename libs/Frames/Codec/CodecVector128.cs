using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Framewatch.Frames;

/// <summary>SSE or NEON.</summary>
internal readonly unsafe struct CodecVector128(Vector128<ulong> bits) : ICodecVector<CodecVector128>
{
    private readonly Vector128<ulong> bits = bits;

    public static int Bytes => 16;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector128 operator &(CodecVector128 left, CodecVector128 right) => new(left.bits & right.bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector128 operator |(CodecVector128 left, CodecVector128 right) => new(left.bits | right.bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector128 operator ^(CodecVector128 left, CodecVector128 right) => new(left.bits ^ right.bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector128 operator <<(CodecVector128 value, int bits) => new(value.bits << bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector128 operator >>(CodecVector128 value, int bits) => new(value.bits >>> bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector128 Load(byte* source) => new(Vector128.Load((ulong*)source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(CodecVector128 value, byte* destination) => value.bits.Store((ulong*)destination);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector128 EachGroup(ulong value) => new(Vector128.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector128 EachLane(ulong low, ulong high) => new(Vector128.Create(low, high));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector128 Add<T>(CodecVector128 left, CodecVector128 right) => From(left.As<T>() + right.As<T>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector128 Subtract<T>(CodecVector128 left, CodecVector128 right) => From(left.As<T>() - right.As<T>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector128 Sign<T>(CodecVector128 value) => From(Vector128.IsNegative(value.As<T>()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector128 Select(CodecVector128 mask, CodecVector128 set, CodecVector128 clear) =>
        new(Vector128.ConditionalSelect(mask.bits, set.bits, clear.bits));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector128 MaxBytes(CodecVector128 left, CodecVector128 right) =>
        From(Vector128.Max(left.As<byte>(), right.As<byte>()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector128 Shuffle(CodecVector128 table, CodecVector128 indices) => From(Ssse3.IsSupported
        ? Ssse3.Shuffle(table.As<byte>(), indices.As<byte>())
        : AdvSimd.Arm64.VectorTableLookup(table.As<byte>(), indices.As<byte>()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<ushort> SumLanes(CodecVector128 value) => value.As<ushort>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector128 SumLanesBelow<T>(CodecVector128 value) => default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CodecVector128 TopLane(CodecVector128 value) => value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong LowBytes(CodecVector128 value) => Shuffle(value, EachGroup(0x8080_8080_8080_0800)).bits.ToScalar();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static CodecVector128 From<T>(Vector128<T> value) => new(value.AsUInt64());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector128<T> As<T>() => bits.As<ulong, T>();
}
