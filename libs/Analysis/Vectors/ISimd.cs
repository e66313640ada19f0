using System.Runtime.Intrinsics;

namespace Framewatch.Analysis;

/// <summary>
/// The vector operations of one width, so that a kernel is written once. A vector is plain bits; each operation's name
/// gives the element size that it sees. A lane is 16 bytes: zips never cross lanes, as on x86.
/// </summary>
internal unsafe interface ISimd<V>
    where V : unmanaged
{
    /// <summary>Bytes in a vector.</summary>
    static abstract int Size { get; }

    static abstract V Load(void* source);

    /// <summary>Half a vector of bytes as 16-bit words, in order.</summary>
    static abstract V LoadWidened(byte* source);

    static abstract void Store(void* target, V value);

    /// <summary>The low byte of each word, in order: half a vector.</summary>
    static abstract void StoreNarrowed(byte* target, V words);

    /// <summary>Adds the lanes together, word by word, and stores the 16 bytes.</summary>
    static abstract void StoreLaneSum16(void* target, V words);

    static abstract V All8(byte value);

    static abstract V All16(int value);

    static abstract V All32(int value);

    static abstract V AllLanes(Vector128<byte> lane);

    static abstract V And(V a, V b);

    static abstract V Or(V a, V b);

    static abstract V Not(V a);

    static abstract V AddSaturated8(V a, V b);

    static abstract V SubSaturated8(V a, V b);

    static abstract V Distance8(V a, V b);

    /// <summary>(a + b + 1) / 2.</summary>
    static abstract V Average8(V a, V b);

    static abstract V Min8(V a, V b);

    static abstract V Max8(V a, V b);

    /// <summary>One bit for each byte of a that is greater than b's.</summary>
    static abstract ulong Greater8(V a, V b);

    /// <summary>The sum of |a - b| over each eight bytes, as a 64-bit element.</summary>
    static abstract V SumDistances8(V a, V b);

    static abstract V Add16(V a, V b);

    static abstract V Sub16(V a, V b);

    static abstract V SubSaturated16(V a, V b);

    static abstract V Abs16(V a);

    /// <summary>Unsigned, like the maximum.</summary>
    static abstract V Min16(V a, V b);

    static abstract V Max16(V a, V b);

    static abstract V Multiply16(V a, V b);

    /// <summary>The high half of the unsigned product.</summary>
    static abstract V MultiplyHigh16(V a, V b);

    /// <summary>Signed products, with each neighbouring pair added into a 32-bit element.</summary>
    static abstract V MultiplyAdd16(V a, V b);

    static abstract V ShiftLeft16(V a, int bits);

    static abstract V ShiftRight16(V a, int bits);

    static abstract V Add32(V a, V b);

    /// <summary>The single-precision square root of each integer, rounded to the nearest integer.</summary>
    static abstract V Root32(V a);

    static abstract V ShiftLeft64(V a, int bits);

    static abstract V ZipLow8(V a, V b);

    static abstract V ZipHigh8(V a, V b);

    static abstract V ZipLow16(V a, V b);

    static abstract V ZipHigh16(V a, V b);

    static abstract V ZipLow32(V a, V b);

    static abstract V ZipHigh32(V a, V b);

    static abstract V ZipLow64(V a, V b);

    static abstract V ZipHigh64(V a, V b);

    /// <summary>A quarter of a vector of bytes as floats, in order.</summary>
    static abstract V LoadFloats8(byte* source);

    /// <summary>Half a vector of words as floats, in order.</summary>
    static abstract V LoadFloats16(ushort* source);

    static abstract V AllFloats(float value);

    static abstract V AddFloats(V a, V b);

    static abstract V SubFloats(V a, V b);

    static abstract V MultiplyFloats(V a, V b);

    static abstract V DivideFloats(V a, V b);

    /// <summary>Each float as a 32-bit integer, rounded towards zero. It must fit.</summary>
    static abstract V TruncateFloats(V a);
}
