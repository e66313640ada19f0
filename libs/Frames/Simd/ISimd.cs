using System.Runtime.Intrinsics;

namespace Framewatch.Frames;

/// <summary>
/// The vector operations of one width, so that a kernel is written once. A vector is plain bits; each operation's name
/// gives the element size that it sees. A lane is 16 bytes: zips never cross lanes, as on x86.
/// </summary>
internal unsafe interface ISimd<V>
    where V : unmanaged
{
    /// <summary>Bytes in a vector.</summary>
    static abstract int Size { get; }

    /// <summary>Whether <see cref="TransposeBits"/> may be called.</summary>
    static virtual bool CanTransposeBits => false;

    static abstract V Load(void* source);

    /// <summary>Half a vector of bytes as 16-bit words, in order.</summary>
    static abstract V LoadWidened(byte* source);

    /// <summary>Each lane from a place of its own, <paramref name="step"/> bytes after the one before.</summary>
    static abstract V LoadLanes(byte* first, nint step);

    static abstract void Store(void* target, V value);

    /// <summary>The low byte of each word, in order: half a vector.</summary>
    static abstract void StoreNarrowed(byte* target, V words);

    static abstract V All8(byte value);

    static abstract V All16(int value);

    static abstract V All32(int value);

    static abstract V All64(ulong value);

    static abstract V AllLanes(ulong low, ulong high);

    /// <summary>The top lane, in every lane.</summary>
    static abstract V TopLane(V a);

    /// <summary>Moves each lane one place up, and zero into the lowest.</summary>
    static abstract V ShiftLaneUp(V a);

    /// <summary>Adds the lanes together, word by word.</summary>
    static abstract Vector128<ushort> SumLanes16(V words);

    /// <summary>The low byte of each 64-bit element, and zeros after them.</summary>
    static abstract ulong LowBytes64(V a);

    static abstract V And(V a, V b);

    static abstract V Or(V a, V b);

    static abstract V Xor(V a, V b);

    static abstract V Not(V a);

    /// <summary>Each bit from <paramref name="set"/> or <paramref name="clear"/>, as that bit of the mask is.</summary>
    static abstract V Select(V mask, V set, V clear);

    /// <summary>Looks each index up in its own lane of the table. An index of 0x80 gives zero.</summary>
    static abstract V Shuffle8(V table, V indices);

    /// <summary>In each lane, the bytes of a from a constant one on, followed by the first of b.</summary>
    static abstract V Slide8(V a, V b, int from);

    static abstract V Add8(V a, V b);

    static abstract V Sub8(V a, V b);

    /// <summary>All ones where a signed element is negative.</summary>
    static abstract V Sign8(V a);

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

    static abstract V Sign16(V a);

    /// <summary>Unsigned, like the maximum.</summary>
    static abstract V Min16(V a, V b);

    static abstract V Max16(V a, V b);

    /// <summary>One bit for each unsigned word of a that is greater than b's.</summary>
    static abstract ulong Greater16(V a, V b);

    static abstract V Multiply16(V a, V b);

    /// <summary>The high half of the unsigned product.</summary>
    static abstract V MultiplyHigh16(V a, V b);

    /// <summary>Signed products, with each neighbouring pair added into a 32-bit element.</summary>
    static abstract V MultiplyAdd16(V a, V b);

    static abstract V ShiftLeft16(V a, int bits);

    static abstract V ShiftRight16(V a, int bits);

    static abstract V Add32(V a, V b);

    /// <summary>Signed, like the shift.</summary>
    static abstract V Clamp32(V a, V lowest, V highest);

    static abstract V ShiftRight32(V a, int bits);

    /// <summary>In each lane, a's four elements and then b's, as words. They must be from 0 to 32767.</summary>
    static abstract V Pack32(V a, V b);

    /// <summary>The single-precision square root of each integer, rounded to the nearest integer.</summary>
    static abstract V Root32(V a);

    static abstract V Add64(V a, V b);

    /// <summary>The product of the unsigned low halves of each 64-bit element.</summary>
    static abstract V MultiplyLow32(V a, V b);

    static abstract V ShiftLeft64(V a, int bits);

    static abstract V ShiftRight64(V a, int bits);

    /// <summary>Transposes each 64-bit element as a matrix of 8x8 bits, by an instruction made for it.</summary>
    static virtual V TransposeBits(V a) => throw new PlatformNotSupportedException();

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
