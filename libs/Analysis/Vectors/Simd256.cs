using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using V = System.Runtime.Intrinsics.Vector256<byte>;

namespace Framewatch.Analysis;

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
    public static void Store(void* target, V value) => value.Store((byte*)target);

    [MethodImpl(Inline)]
    public static void StoreNarrowed(byte* target, V words) =>
        Vector128.Narrow(words.GetLower().AsUInt16(), words.GetUpper().AsUInt16()).Store(target);

    [MethodImpl(Inline)]
    public static void StoreLaneSum16(void* target, V words) =>
        Simd128.Store(target, Simd128.Add16(words.GetLower(), words.GetUpper()));

    [MethodImpl(Inline)]
    public static V All8(byte value) => Vector256.Create(value);

    [MethodImpl(Inline)]
    public static V All16(int value) => Vector256.Create((ushort)value).AsByte();

    [MethodImpl(Inline)]
    public static V All32(int value) => Vector256.Create(value).AsByte();

    [MethodImpl(Inline)]
    public static V AllLanes(Vector128<byte> lane) => Vector256.Create(lane);

    [MethodImpl(Inline)]
    public static V And(V a, V b) => a & b;

    [MethodImpl(Inline)]
    public static V Or(V a, V b) => a | b;

    [MethodImpl(Inline)]
    public static V Not(V a) => ~a;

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
    public static V Min16(V a, V b) => Vector256.Min(a.AsUInt16(), b.AsUInt16()).AsByte();

    [MethodImpl(Inline)]
    public static V Max16(V a, V b) => Vector256.Max(a.AsUInt16(), b.AsUInt16()).AsByte();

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
    public static V Root32(V a) =>
        Avx.ConvertToVector256Int32(Vector256.Sqrt(Vector256.ConvertToSingle(a.AsInt32()))).AsByte();

    [MethodImpl(Inline)]
    public static V ShiftLeft64(V a, int bits) => (a.AsUInt64() << bits).AsByte();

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
