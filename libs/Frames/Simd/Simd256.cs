using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using V = System.Runtime.Intrinsics.Vector256<byte>;

namespace Framewatch.Frames;

/// <summary>AVX2.</summary>
internal readonly unsafe struct Simd256 : ISimd<V>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    public static int Size => V.Count;

    [MethodImpl(Inline)]
    public static V Load(void* source) => Vector256.Load((byte*)source);

    [MethodImpl(Inline)]
    public static V LoadWidened(byte* source) => Avx2.ConvertToVector256Int16(source).AsByte();

    [MethodImpl(Inline)]
    public static V LoadLanes(byte* first, nint step) => Vector256.Create(Simd128.Load(first), Simd128.Load(first + step));

    [MethodImpl(Inline)]
    public static void Store(void* target, V value) => value.Store((byte*)target);

    [MethodImpl(Inline)]
    public static void StoreNarrowed(byte* target, V words) =>
        Vector128.Narrow(words.GetLower().AsUInt16(), words.GetUpper().AsUInt16()).Store(target);

    [MethodImpl(Inline)]
    public static V All8(byte value) => Vector256.Create(value);

    [MethodImpl(Inline)]
    public static V All16(int value) => Vector256.Create((ushort)value).AsByte();

    [MethodImpl(Inline)]
    public static V All32(int value) => Vector256.Create(value).AsByte();

    [MethodImpl(Inline)]
    public static V All64(ulong value) => Vector256.Create(value).AsByte();

    [MethodImpl(Inline)]
    public static V AllLanes(ulong low, ulong high) => Vector256.Create(low, high, low, high).AsByte();

    // Each hex digit of the control picks the source of one lane: 1 is the upper lane.
    [MethodImpl(Inline)]
    public static V TopLane(V a) => Avx2.Permute2x128(a, a, 0x11);

    // In the control, 8 clears the lower lane and 0 copies the old lower lane to the upper.
    [MethodImpl(Inline)]
    public static V ShiftLaneUp(V a) => Avx2.Permute2x128(a, a, 0x08);

    [MethodImpl(Inline)]
    public static Vector128<ushort> SumLanes16(V words) => words.GetLower().AsUInt16() + words.GetUpper().AsUInt16();

    // Each lane shuffles its bytes 0 and 8 to places of its own and clears the rest (0x80), so the sum merges them.
    [MethodImpl(Inline)]
    public static ulong LowBytes64(V a) =>
        SumLanes16(Shuffle8(a, Vector256.Create(0x8080_8080_8080_0800, ~0UL, 0x8080_8080_0800_8080, ~0UL).AsByte()))
            .AsUInt64().ToScalar();

    [MethodImpl(Inline)]
    public static V And(V a, V b) => a & b;

    [MethodImpl(Inline)]
    public static V Or(V a, V b) => a | b;

    [MethodImpl(Inline)]
    public static V Xor(V a, V b) => a ^ b;

    [MethodImpl(Inline)]
    public static V Not(V a) => ~a;

    [MethodImpl(Inline)]
    public static V Select(V mask, V set, V clear) => Vector256.ConditionalSelect(mask, set, clear);

    [MethodImpl(Inline)]
    public static V Shuffle8(V table, V indices) => Avx2.Shuffle(table, indices);

    [MethodImpl(Inline)]
    [SuppressMessage("Performance", "CA1857", Justification = "It is a constant once inlined.")]
    public static V Slide8(V a, V b, int from) => Avx2.AlignRight(b, a, (byte)from);

    [MethodImpl(Inline)]
    public static V Add8(V a, V b) => a + b;

    [MethodImpl(Inline)]
    public static V Sub8(V a, V b) => a - b;

    [MethodImpl(Inline)]
    public static V Sign8(V a) => Vector256.IsNegative(a.AsSByte()).AsByte();

    [MethodImpl(Inline)]
    public static V AddSaturated8(V a, V b) => Vector256.AddSaturate(a, b);

    [MethodImpl(Inline)]
    public static V SubSaturated8(V a, V b) => Vector256.SubtractSaturate(a, b);

    [MethodImpl(Inline)]
    public static V Distance8(V a, V b) => Vector256.Max(a, b) - Vector256.Min(a, b);

    [MethodImpl(Inline)]
    public static V Average8(V a, V b) => Avx2.Average(a, b);

    [MethodImpl(Inline)]
    public static V Min8(V a, V b) => Vector256.Min(a, b);

    [MethodImpl(Inline)]
    public static V Max8(V a, V b) => Vector256.Max(a, b);

    [MethodImpl(Inline)]
    public static ulong Greater8(V a, V b) => Vector256.GreaterThan(a, b).ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public static V SumDistances8(V a, V b) => Avx2.SumAbsoluteDifferences(a, b).AsByte();

    [MethodImpl(Inline)]
    public static V Add16(V a, V b) => (a.AsUInt16() + b.AsUInt16()).AsByte();

    [MethodImpl(Inline)]
    public static V Sub16(V a, V b) => (a.AsUInt16() - b.AsUInt16()).AsByte();

    [MethodImpl(Inline)]
    public static V SubSaturated16(V a, V b) => Vector256.SubtractSaturate(a.AsUInt16(), b.AsUInt16()).AsByte();

    [MethodImpl(Inline)]
    public static V Abs16(V a) => Vector256.Abs(a.AsInt16()).AsByte();

    [MethodImpl(Inline)]
    public static V Sign16(V a) => (a.AsInt16() >> 15).AsByte();

    [MethodImpl(Inline)]
    public static V Min16(V a, V b) => Vector256.Min(a.AsUInt16(), b.AsUInt16()).AsByte();

    [MethodImpl(Inline)]
    public static V Max16(V a, V b) => Vector256.Max(a.AsUInt16(), b.AsUInt16()).AsByte();

    [MethodImpl(Inline)]
    public static ulong Greater16(V a, V b) => Vector256.GreaterThan(a.AsUInt16(), b.AsUInt16()).ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public static V Multiply16(V a, V b) => (a.AsUInt16() * b.AsUInt16()).AsByte();

    [MethodImpl(Inline)]
    public static V MultiplyHigh16(V a, V b) => Avx2.MultiplyHigh(a.AsUInt16(), b.AsUInt16()).AsByte();

    [MethodImpl(Inline)]
    public static V MultiplyAdd16(V a, V b) => Avx2.MultiplyAddAdjacent(a.AsInt16(), b.AsInt16()).AsByte();

    [MethodImpl(Inline)]
    public static V ShiftLeft16(V a, int bits) => (a.AsUInt16() << bits).AsByte();

    [MethodImpl(Inline)]
    public static V ShiftRight16(V a, int bits) => (a.AsUInt16() >>> bits).AsByte();

    [MethodImpl(Inline)]
    public static V Add32(V a, V b) => (a.AsInt32() + b.AsInt32()).AsByte();

    [MethodImpl(Inline)]
    public static V Clamp32(V a, V lowest, V highest) =>
        Vector256.Min(Vector256.Max(a.AsInt32(), lowest.AsInt32()), highest.AsInt32()).AsByte();

    [MethodImpl(Inline)]
    public static V ShiftRight32(V a, int bits) => (a.AsInt32() >> bits).AsByte();

    [MethodImpl(Inline)]
    public static V Pack32(V a, V b) => Avx2.PackSignedSaturate(a.AsInt32(), b.AsInt32()).AsByte();

    [MethodImpl(Inline)]
    public static V Root32(V a) =>
        Avx.ConvertToVector256Int32(Vector256.Sqrt(Vector256.ConvertToSingle(a.AsInt32()))).AsByte();

    [MethodImpl(Inline)]
    public static V Add64(V a, V b) => (a.AsUInt64() + b.AsUInt64()).AsByte();

    [MethodImpl(Inline)]
    public static V MultiplyLow32(V a, V b) => Avx2.Multiply(a.AsUInt32(), b.AsUInt32()).AsByte();

    [MethodImpl(Inline)]
    public static V ShiftLeft64(V a, int bits) => (a.AsUInt64() << bits).AsByte();

    [MethodImpl(Inline)]
    public static V ShiftRight64(V a, int bits) => (a.AsUInt64() >>> bits).AsByte();

    [MethodImpl(Inline)]
    public static V ZipLow8(V a, V b) => Avx2.UnpackLow(a, b);

    [MethodImpl(Inline)]
    public static V ZipHigh8(V a, V b) => Avx2.UnpackHigh(a, b);

    [MethodImpl(Inline)]
    public static V ZipLow16(V a, V b) => Avx2.UnpackLow(a.AsUInt16(), b.AsUInt16()).AsByte();

    [MethodImpl(Inline)]
    public static V ZipHigh16(V a, V b) => Avx2.UnpackHigh(a.AsUInt16(), b.AsUInt16()).AsByte();

    [MethodImpl(Inline)]
    public static V ZipLow32(V a, V b) => Avx2.UnpackLow(a.AsUInt32(), b.AsUInt32()).AsByte();

    [MethodImpl(Inline)]
    public static V ZipHigh32(V a, V b) => Avx2.UnpackHigh(a.AsUInt32(), b.AsUInt32()).AsByte();

    [MethodImpl(Inline)]
    public static V ZipLow64(V a, V b) => Avx2.UnpackLow(a.AsUInt64(), b.AsUInt64()).AsByte();

    [MethodImpl(Inline)]
    public static V ZipHigh64(V a, V b) => Avx2.UnpackHigh(a.AsUInt64(), b.AsUInt64()).AsByte();

    [MethodImpl(Inline)]
    public static V LoadFloats8(byte* source) => Vector256.ConvertToSingle(Avx2.ConvertToVector256Int32(source)).AsByte();

    [MethodImpl(Inline)]
    public static V LoadFloats16(ushort* source) => Vector256.ConvertToSingle(Avx2.ConvertToVector256Int32(source)).AsByte();

    [MethodImpl(Inline)]
    public static V AllFloats(float value) => Vector256.Create(value).AsByte();

    [MethodImpl(Inline)]
    public static V AddFloats(V a, V b) => (a.AsSingle() + b.AsSingle()).AsByte();

    [MethodImpl(Inline)]
    public static V SubFloats(V a, V b) => (a.AsSingle() - b.AsSingle()).AsByte();

    [MethodImpl(Inline)]
    public static V MultiplyFloats(V a, V b) => (a.AsSingle() * b.AsSingle()).AsByte();

    [MethodImpl(Inline)]
    public static V DivideFloats(V a, V b) => (a.AsSingle() / b.AsSingle()).AsByte();

    [MethodImpl(Inline)]
    public static V TruncateFloats(V a) => Vector256.ConvertToInt32Native(a.AsSingle()).AsByte();
}
