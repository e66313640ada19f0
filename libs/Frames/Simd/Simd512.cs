using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using V = System.Runtime.Intrinsics.Vector512<byte>;

namespace Framewatch.Frames;

/// <summary>AVX-512.</summary>
internal readonly unsafe struct Simd512 : ISimd<V>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    public static int Size => V.Count;

    public static bool CanTransposeBits => Gfni.V512.IsSupported;

    [MethodImpl(Inline)]
    public static V Load(void* source) => Vector512.Load((byte*)source);

    [MethodImpl(Inline)]
    public static V LoadWidened(byte* source) => Avx512BW.ConvertToVector512UInt16(Vector256.Load(source)).AsByte();

    [MethodImpl(Inline)]
    public static V LoadLanes(byte* first, nint step) => Avx512F.InsertVector128(
        Avx512F.InsertVector128(Simd256.LoadLanes(first, step).ToVector512Unsafe(), Simd128.Load(first + 2 * step), 2),
        Simd128.Load(first + 3 * step),
        3);

    [MethodImpl(Inline)]
    public static void Store(void* target, V value) => value.Store((byte*)target);

    [MethodImpl(Inline)]
    public static void StoreNarrowed(byte* target, V words) => Avx512BW.ConvertToVector256Byte(words.AsUInt16()).Store(target);

    [MethodImpl(Inline)]
    public static V All8(byte value) => Vector512.Create(value);

    [MethodImpl(Inline)]
    public static V All16(int value) => Vector512.Create((ushort)value).AsByte();

    [MethodImpl(Inline)]
    public static V All32(int value) => Vector512.Create(value).AsByte();

    [MethodImpl(Inline)]
    public static V All64(ulong value) => Vector512.Create(value).AsByte();

    [MethodImpl(Inline)]
    public static V AllLanes(ulong low, ulong high) => Vector512.Create(low, high, low, high, low, high, low, high).AsByte();

    // Each pair of bits in the control picks the source of one lane: 3 is the top lane.
    [MethodImpl(Inline)]
    public static V TopLane(V a) => Avx512F.Shuffle4x128(a.AsUInt64(), a.AsUInt64(), 0xFF).AsByte();

    // Of eight zeros followed by the eight elements, this drops the first six, which leaves one lane of zeros.
    [MethodImpl(Inline)]
    public static V ShiftLaneUp(V a) => Avx512F.AlignRight64(a.AsUInt64(), Vector512<ulong>.Zero, 6).AsByte();

    [MethodImpl(Inline)]
    public static Vector128<ushort> SumLanes16(V words) => Simd256.SumLanes16(Simd256.Add16(words.GetLower(), words.GetUpper()));

    [MethodImpl(Inline)]
    public static ulong LowBytes64(V a) => Avx512F.ConvertToVector128Byte(a.AsUInt64()).AsUInt64().ToScalar();

    [MethodImpl(Inline)]
    public static V And(V a, V b) => a & b;

    [MethodImpl(Inline)]
    public static V Or(V a, V b) => a | b;

    [MethodImpl(Inline)]
    public static V Xor(V a, V b) => a ^ b;

    [MethodImpl(Inline)]
    public static V Not(V a) => ~a;

    [MethodImpl(Inline)]
    public static V Select(V mask, V set, V clear) => Vector512.ConditionalSelect(mask, set, clear);

    [MethodImpl(Inline)]
    public static V Shuffle8(V table, V indices) => Avx512BW.Shuffle(table, indices);

    [MethodImpl(Inline)]
    [SuppressMessage("Performance", "CA1857", Justification = "It is a constant once inlined.")]
    public static V Slide8(V a, V b, int from) => Avx512BW.AlignRight(b, a, (byte)from);

    [MethodImpl(Inline)]
    public static V Add8(V a, V b) => a + b;

    [MethodImpl(Inline)]
    public static V Sub8(V a, V b) => a - b;

    [MethodImpl(Inline)]
    public static V Sign8(V a) => Vector512.IsNegative(a.AsSByte()).AsByte();

    [MethodImpl(Inline)]
    public static V AddSaturated8(V a, V b) => Vector512.AddSaturate(a, b);

    [MethodImpl(Inline)]
    public static V SubSaturated8(V a, V b) => Vector512.SubtractSaturate(a, b);

    [MethodImpl(Inline)]
    public static V Distance8(V a, V b) => Vector512.Max(a, b) - Vector512.Min(a, b);

    [MethodImpl(Inline)]
    public static V Average8(V a, V b) => Avx512BW.Average(a, b);

    [MethodImpl(Inline)]
    public static V Min8(V a, V b) => Vector512.Min(a, b);

    [MethodImpl(Inline)]
    public static V Max8(V a, V b) => Vector512.Max(a, b);

    [MethodImpl(Inline)]
    public static ulong Greater8(V a, V b) => Vector512.GreaterThan(a, b).ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public static V SumDistances8(V a, V b) => Avx512BW.SumAbsoluteDifferences(a, b).AsByte();

    [MethodImpl(Inline)]
    public static V Add16(V a, V b) => (a.AsUInt16() + b.AsUInt16()).AsByte();

    [MethodImpl(Inline)]
    public static V Sub16(V a, V b) => (a.AsUInt16() - b.AsUInt16()).AsByte();

    [MethodImpl(Inline)]
    public static V SubSaturated16(V a, V b) => Vector512.SubtractSaturate(a.AsUInt16(), b.AsUInt16()).AsByte();

    [MethodImpl(Inline)]
    public static V Abs16(V a) => Vector512.Abs(a.AsInt16()).AsByte();

    [MethodImpl(Inline)]
    public static V Sign16(V a) => (a.AsInt16() >> 15).AsByte();

    [MethodImpl(Inline)]
    public static V Min16(V a, V b) => Vector512.Min(a.AsUInt16(), b.AsUInt16()).AsByte();

    [MethodImpl(Inline)]
    public static V Max16(V a, V b) => Vector512.Max(a.AsUInt16(), b.AsUInt16()).AsByte();

    [MethodImpl(Inline)]
    public static ulong Greater16(V a, V b) => Vector512.GreaterThan(a.AsUInt16(), b.AsUInt16()).ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public static V Multiply16(V a, V b) => (a.AsUInt16() * b.AsUInt16()).AsByte();

    [MethodImpl(Inline)]
    public static V MultiplyHigh16(V a, V b) => Avx512BW.MultiplyHigh(a.AsUInt16(), b.AsUInt16()).AsByte();

    [MethodImpl(Inline)]
    public static V MultiplyAdd16(V a, V b) => Avx512BW.MultiplyAddAdjacent(a.AsInt16(), b.AsInt16()).AsByte();

    [MethodImpl(Inline)]
    public static V ShiftLeft16(V a, int bits) => (a.AsUInt16() << bits).AsByte();

    [MethodImpl(Inline)]
    public static V ShiftRight16(V a, int bits) => (a.AsUInt16() >>> bits).AsByte();

    [MethodImpl(Inline)]
    public static V Add32(V a, V b) => (a.AsInt32() + b.AsInt32()).AsByte();

    [MethodImpl(Inline)]
    public static V Clamp32(V a, V lowest, V highest) =>
        Vector512.Min(Vector512.Max(a.AsInt32(), lowest.AsInt32()), highest.AsInt32()).AsByte();

    [MethodImpl(Inline)]
    public static V ShiftRight32(V a, int bits) => (a.AsInt32() >> bits).AsByte();

    [MethodImpl(Inline)]
    public static V Pack32(V a, V b) => Avx512BW.PackSignedSaturate(a.AsInt32(), b.AsInt32()).AsByte();

    [MethodImpl(Inline)]
    public static V Root32(V a) =>
        Avx512F.ConvertToVector512Int32(Vector512.Sqrt(Vector512.ConvertToSingle(a.AsInt32()))).AsByte();

    [MethodImpl(Inline)]
    public static V Add64(V a, V b) => (a.AsUInt64() + b.AsUInt64()).AsByte();

    [MethodImpl(Inline)]
    public static V MultiplyLow32(V a, V b) => Avx512F.Multiply(a.AsUInt32(), b.AsUInt32()).AsByte();

    [MethodImpl(Inline)]
    public static V ShiftLeft64(V a, int bits) => (a.AsUInt64() << bits).AsByte();

    [MethodImpl(Inline)]
    public static V ShiftRight64(V a, int bits) => (a.AsUInt64() >>> bits).AsByte();

    // The instruction reads its matrix from the last byte to the first.
    [MethodImpl(Inline)]
    public static V TransposeBits(V a) => Gfni.V512.GaloisFieldAffineTransform(
        All64(0x8040_2010_0804_0201), Shuffle8(a, AllLanes(0x0001_0203_0405_0607, 0x0809_0A0B_0C0D_0E0F)), 0);

    [MethodImpl(Inline)]
    public static V ZipLow8(V a, V b) => Avx512BW.UnpackLow(a, b);

    [MethodImpl(Inline)]
    public static V ZipHigh8(V a, V b) => Avx512BW.UnpackHigh(a, b);

    [MethodImpl(Inline)]
    public static V ZipLow16(V a, V b) => Avx512BW.UnpackLow(a.AsUInt16(), b.AsUInt16()).AsByte();

    [MethodImpl(Inline)]
    public static V ZipHigh16(V a, V b) => Avx512BW.UnpackHigh(a.AsUInt16(), b.AsUInt16()).AsByte();

    [MethodImpl(Inline)]
    public static V ZipLow32(V a, V b) => Avx512F.UnpackLow(a.AsUInt32(), b.AsUInt32()).AsByte();

    [MethodImpl(Inline)]
    public static V ZipHigh32(V a, V b) => Avx512F.UnpackHigh(a.AsUInt32(), b.AsUInt32()).AsByte();

    [MethodImpl(Inline)]
    public static V ZipLow64(V a, V b) => Avx512F.UnpackLow(a.AsUInt64(), b.AsUInt64()).AsByte();

    [MethodImpl(Inline)]
    public static V ZipHigh64(V a, V b) => Avx512F.UnpackHigh(a.AsUInt64(), b.AsUInt64()).AsByte();

    [MethodImpl(Inline)]
    public static V LoadFloats8(byte* source) => Vector512.ConvertToSingle(
        Avx512F.ConvertToVector512Int32(Vector128.Load(source))).AsByte();

    [MethodImpl(Inline)]
    public static V LoadFloats16(ushort* source) => Vector512.ConvertToSingle(
        Avx512F.ConvertToVector512Int32(Vector256.Load(source))).AsByte();

    [MethodImpl(Inline)]
    public static V AllFloats(float value) => Vector512.Create(value).AsByte();

    [MethodImpl(Inline)]
    public static V AddFloats(V a, V b) => (a.AsSingle() + b.AsSingle()).AsByte();

    [MethodImpl(Inline)]
    public static V SubFloats(V a, V b) => (a.AsSingle() - b.AsSingle()).AsByte();

    [MethodImpl(Inline)]
    public static V MultiplyFloats(V a, V b) => (a.AsSingle() * b.AsSingle()).AsByte();

    [MethodImpl(Inline)]
    public static V DivideFloats(V a, V b) => (a.AsSingle() / b.AsSingle()).AsByte();

    [MethodImpl(Inline)]
    public static V TruncateFloats(V a) => Vector512.ConvertToInt32Native(a.AsSingle()).AsByte();
}
