using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using V = System.Runtime.Intrinsics.Vector128<byte>;

namespace Framewatch.Frames;

/// <summary>SSE or NEON.</summary>
internal readonly unsafe struct Simd128 : ISimd<V>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    public static int Size => V.Count;

    [MethodImpl(Inline)]
    public static V Load(void* source) => Vector128.Load((byte*)source);

    [MethodImpl(Inline)]
    public static V LoadWidened(byte* source) =>
        Vector128.WidenLower(Vector128.CreateScalar(*(ulong*)source).AsByte()).AsByte();

    [MethodImpl(Inline)]
    public static V LoadLanes(byte* first, nint step) => Load(first);

    [MethodImpl(Inline)]
    public static void Store(void* target, V value) => value.Store((byte*)target);

    [MethodImpl(Inline)]
    public static void StoreNarrowed(byte* target, V words) =>
        *(ulong*)target = Vector128.Narrow(words.AsUInt16(), words.AsUInt16()).AsUInt64().ToScalar();

    [MethodImpl(Inline)]
    public static V All8(byte value) => Vector128.Create(value);

    [MethodImpl(Inline)]
    public static V All16(int value) => Vector128.Create((ushort)value).AsByte();

    [MethodImpl(Inline)]
    public static V All32(int value) => Vector128.Create(value).AsByte();

    [MethodImpl(Inline)]
    public static V All64(ulong value) => Vector128.Create(value).AsByte();

    [MethodImpl(Inline)]
    public static V AllLanes(ulong low, ulong high) => Vector128.Create(low, high).AsByte();

    [MethodImpl(Inline)]
    public static V TopLane(V a) => a;

    [MethodImpl(Inline)]
    public static V ShiftLaneUp(V a) => default;

    [MethodImpl(Inline)]
    public static Vector128<ushort> SumLanes16(V words) => words.AsUInt16();

    // The indices pick bytes 0 and 8. An index of 0x80 gives zero.
    [MethodImpl(Inline)]
    public static ulong LowBytes64(V a) => Shuffle8(a, All64(0x8080_8080_8080_0800)).AsUInt64().ToScalar();

    [MethodImpl(Inline)]
    public static V And(V a, V b) => a & b;

    [MethodImpl(Inline)]
    public static V Or(V a, V b) => a | b;

    [MethodImpl(Inline)]
    public static V Xor(V a, V b) => a ^ b;

    [MethodImpl(Inline)]
    public static V Not(V a) => ~a;

    [MethodImpl(Inline)]
    public static V Select(V mask, V set, V clear) => Vector128.ConditionalSelect(mask, set, clear);

    [MethodImpl(Inline)]
    public static V Shuffle8(V table, V indices) => Ssse3.IsSupported
        ? Ssse3.Shuffle(table, indices)
        : AdvSimd.Arm64.VectorTableLookup(table, indices);

    [MethodImpl(Inline)]
    [SuppressMessage("Performance", "CA1857", Justification = "It is a constant once inlined.")]
    public static V Slide8(V a, V b, int from) => Ssse3.IsSupported
        ? Ssse3.AlignRight(b, a, (byte)from)
        : AdvSimd.ExtractVector128(a, b, (byte)from);

    [MethodImpl(Inline)]
    public static V Add8(V a, V b) => a + b;

    [MethodImpl(Inline)]
    public static V Sub8(V a, V b) => a - b;

    [MethodImpl(Inline)]
    public static V Sign8(V a) => Vector128.IsNegative(a.AsSByte()).AsByte();

    [MethodImpl(Inline)]
    public static V AddSaturated8(V a, V b) => Vector128.AddSaturate(a, b);

    [MethodImpl(Inline)]
    public static V SubSaturated8(V a, V b) => Vector128.SubtractSaturate(a, b);

    [MethodImpl(Inline)]
    public static V Distance8(V a, V b) => Vector128.Max(a, b) - Vector128.Min(a, b);

    [MethodImpl(Inline)]
    public static V Average8(V a, V b) => Sse2.IsSupported
        ? Sse2.Average(a, b)
        : AdvSimd.FusedAddRoundedHalving(a, b);

    [MethodImpl(Inline)]
    public static V Min8(V a, V b) => Vector128.Min(a, b);

    [MethodImpl(Inline)]
    public static V Max8(V a, V b) => Vector128.Max(a, b);

    [MethodImpl(Inline)]
    public static ulong Greater8(V a, V b) => Vector128.GreaterThan(a, b).ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public static V SumDistances8(V a, V b) => Sse2.IsSupported
        ? Sse2.SumAbsoluteDifferences(a, b).AsByte()
        : AdvSimd.AddPairwiseWidening(AdvSimd.AddPairwiseWidening(AdvSimd.AddPairwiseWidening(Distance8(a, b)))).AsByte();

    [MethodImpl(Inline)]
    public static V Add16(V a, V b) => (a.AsUInt16() + b.AsUInt16()).AsByte();

    [MethodImpl(Inline)]
    public static V Sub16(V a, V b) => (a.AsUInt16() - b.AsUInt16()).AsByte();

    [MethodImpl(Inline)]
    public static V SubSaturated16(V a, V b) => Vector128.SubtractSaturate(a.AsUInt16(), b.AsUInt16()).AsByte();

    [MethodImpl(Inline)]
    public static V Abs16(V a) => Vector128.Abs(a.AsInt16()).AsByte();

    [MethodImpl(Inline)]
    public static V Sign16(V a) => (a.AsInt16() >> 15).AsByte();

    [MethodImpl(Inline)]
    public static V Min16(V a, V b) => Vector128.Min(a.AsUInt16(), b.AsUInt16()).AsByte();

    [MethodImpl(Inline)]
    public static V Max16(V a, V b) => Vector128.Max(a.AsUInt16(), b.AsUInt16()).AsByte();

    [MethodImpl(Inline)]
    public static ulong Greater16(V a, V b) => Vector128.GreaterThan(a.AsUInt16(), b.AsUInt16()).ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public static V Multiply16(V a, V b) => (a.AsUInt16() * b.AsUInt16()).AsByte();

    [MethodImpl(Inline)]
    public static V MultiplyHigh16(V a, V b) => Sse2.IsSupported
        ? Sse2.MultiplyHigh(a.AsUInt16(), b.AsUInt16()).AsByte()
        : AdvSimd.Arm64.UnzipOdd(
            AdvSimd.MultiplyWideningLower(a.AsUInt16().GetLower(), b.AsUInt16().GetLower()).AsUInt16(),
            AdvSimd.MultiplyWideningUpper(a.AsUInt16(), b.AsUInt16()).AsUInt16()).AsByte();

    [MethodImpl(Inline)]
    public static V MultiplyAdd16(V a, V b) => Sse2.IsSupported
        ? Sse2.MultiplyAddAdjacent(a.AsInt16(), b.AsInt16()).AsByte()
        : AdvSimd.Arm64.AddPairwise(
            AdvSimd.MultiplyWideningLower(a.AsInt16().GetLower(), b.AsInt16().GetLower()),
            AdvSimd.MultiplyWideningUpper(a.AsInt16(), b.AsInt16())).AsByte();

    [MethodImpl(Inline)]
    public static V ShiftLeft16(V a, int bits) => (a.AsUInt16() << bits).AsByte();

    [MethodImpl(Inline)]
    public static V ShiftRight16(V a, int bits) => (a.AsUInt16() >>> bits).AsByte();

    [MethodImpl(Inline)]
    public static V Add32(V a, V b) => (a.AsInt32() + b.AsInt32()).AsByte();

    [MethodImpl(Inline)]
    public static V Clamp32(V a, V lowest, V highest) =>
        Vector128.Min(Vector128.Max(a.AsInt32(), lowest.AsInt32()), highest.AsInt32()).AsByte();

    [MethodImpl(Inline)]
    public static V ShiftRight32(V a, int bits) => (a.AsInt32() >> bits).AsByte();

    [MethodImpl(Inline)]
    public static V Pack32(V a, V b) => Sse2.IsSupported
        ? Sse2.PackSignedSaturate(a.AsInt32(), b.AsInt32()).AsByte()
        : Vector128.Narrow(a.AsInt32(), b.AsInt32()).AsByte();

    [MethodImpl(Inline)]
    public static V Root32(V a) => Sse2.IsSupported
        ? Sse2.ConvertToVector128Int32(Vector128.Sqrt(Vector128.ConvertToSingle(a.AsInt32()))).AsByte()
        : AdvSimd.ConvertToInt32RoundToEven(Vector128.Sqrt(Vector128.ConvertToSingle(a.AsInt32()))).AsByte();

    [MethodImpl(Inline)]
    public static V Add64(V a, V b) => (a.AsUInt64() + b.AsUInt64()).AsByte();

    [MethodImpl(Inline)]
    public static V MultiplyLow32(V a, V b) => Sse2.IsSupported
        ? Sse2.Multiply(a.AsUInt32(), b.AsUInt32()).AsByte()
        : AdvSimd.MultiplyWideningLower(
            AdvSimd.ExtractNarrowingLower(a.AsUInt64()), AdvSimd.ExtractNarrowingLower(b.AsUInt64())).AsByte();

    [MethodImpl(Inline)]
    public static V ShiftLeft64(V a, int bits) => (a.AsUInt64() << bits).AsByte();

    [MethodImpl(Inline)]
    public static V ShiftRight64(V a, int bits) => (a.AsUInt64() >>> bits).AsByte();

    [MethodImpl(Inline)]
    public static V ZipLow8(V a, V b) => Sse2.IsSupported
        ? Sse2.UnpackLow(a, b)
        : AdvSimd.Arm64.ZipLow(a, b);

    [MethodImpl(Inline)]
    public static V ZipHigh8(V a, V b) => Sse2.IsSupported
        ? Sse2.UnpackHigh(a, b)
        : AdvSimd.Arm64.ZipHigh(a, b);

    [MethodImpl(Inline)]
    public static V ZipLow16(V a, V b) => Sse2.IsSupported
        ? Sse2.UnpackLow(a.AsUInt16(), b.AsUInt16()).AsByte()
        : AdvSimd.Arm64.ZipLow(a.AsUInt16(), b.AsUInt16()).AsByte();

    [MethodImpl(Inline)]
    public static V ZipHigh16(V a, V b) => Sse2.IsSupported
        ? Sse2.UnpackHigh(a.AsUInt16(), b.AsUInt16()).AsByte()
        : AdvSimd.Arm64.ZipHigh(a.AsUInt16(), b.AsUInt16()).AsByte();

    [MethodImpl(Inline)]
    public static V ZipLow32(V a, V b) => Sse2.IsSupported
        ? Sse2.UnpackLow(a.AsUInt32(), b.AsUInt32()).AsByte()
        : AdvSimd.Arm64.ZipLow(a.AsUInt32(), b.AsUInt32()).AsByte();

    [MethodImpl(Inline)]
    public static V ZipHigh32(V a, V b) => Sse2.IsSupported
        ? Sse2.UnpackHigh(a.AsUInt32(), b.AsUInt32()).AsByte()
        : AdvSimd.Arm64.ZipHigh(a.AsUInt32(), b.AsUInt32()).AsByte();

    [MethodImpl(Inline)]
    public static V ZipLow64(V a, V b) => Sse2.IsSupported
        ? Sse2.UnpackLow(a.AsUInt64(), b.AsUInt64()).AsByte()
        : AdvSimd.Arm64.ZipLow(a.AsUInt64(), b.AsUInt64()).AsByte();

    [MethodImpl(Inline)]
    public static V ZipHigh64(V a, V b) => Sse2.IsSupported
        ? Sse2.UnpackHigh(a.AsUInt64(), b.AsUInt64()).AsByte()
        : AdvSimd.Arm64.ZipHigh(a.AsUInt64(), b.AsUInt64()).AsByte();

    [MethodImpl(Inline)]
    public static V LoadFloats8(byte* source) => Vector128.ConvertToSingle(
        Vector128.WidenLower(Vector128.WidenLower(Vector128.CreateScalar(*(uint*)source).AsByte())).AsInt32()).AsByte();

    [MethodImpl(Inline)]
    public static V LoadFloats16(ushort* source) => Vector128.ConvertToSingle(
        Vector128.WidenLower(Vector128.CreateScalar(*(ulong*)source).AsUInt16()).AsInt32()).AsByte();

    [MethodImpl(Inline)]
    public static V AllFloats(float value) => Vector128.Create(value).AsByte();

    [MethodImpl(Inline)]
    public static V AddFloats(V a, V b) => (a.AsSingle() + b.AsSingle()).AsByte();

    [MethodImpl(Inline)]
    public static V SubFloats(V a, V b) => (a.AsSingle() - b.AsSingle()).AsByte();

    [MethodImpl(Inline)]
    public static V MultiplyFloats(V a, V b) => (a.AsSingle() * b.AsSingle()).AsByte();

    [MethodImpl(Inline)]
    public static V DivideFloats(V a, V b) => (a.AsSingle() / b.AsSingle()).AsByte();

    [MethodImpl(Inline)]
    public static V TruncateFloats(V a) => Vector128.ConvertToInt32Native(a.AsSingle()).AsByte();
}
