using System.Runtime.Intrinsics;

namespace Framewatch.Frames;

/// <summary>
/// What the codec needs of a vector. Shifts act on each 64-bit group, and a lane is 16 bytes. <c>T</c> is the
/// sample type, <see cref="sbyte"/> or <see cref="short"/>.
/// </summary>
internal unsafe interface ICodecVector<TSelf>
    where TSelf : struct, ICodecVector<TSelf>
{
    static abstract int Bytes { get; }

    /// <summary>Whether <see cref="TransposeBits"/> may be called.</summary>
    static virtual bool CanTransposeBits => false;

    static abstract TSelf operator &(TSelf left, TSelf right);

    static abstract TSelf operator |(TSelf left, TSelf right);

    static abstract TSelf operator ^(TSelf left, TSelf right);

    static abstract TSelf operator <<(TSelf value, int bits);

    static abstract TSelf operator >>(TSelf value, int bits);

    static abstract TSelf Load(byte* source);

    static abstract void Store(TSelf value, byte* destination);

    static abstract TSelf EachGroup(ulong value);

    static abstract TSelf EachLane(ulong low, ulong high);

    static abstract TSelf Add<T>(TSelf left, TSelf right);

    static abstract TSelf Subtract<T>(TSelf left, TSelf right);

    /// <summary>All ones where a sample is negative.</summary>
    static abstract TSelf Sign<T>(TSelf value);

    /// <summary>Each bit from <paramref name="set"/> or <paramref name="clear"/>, as that bit of the mask is.</summary>
    static abstract TSelf Select(TSelf mask, TSelf set, TSelf clear);

    static abstract TSelf MaxBytes(TSelf left, TSelf right);

    /// <summary>Looks each index up in its own lane of the table. An index of 0x80 gives zero.</summary>
    static abstract TSelf Shuffle(TSelf table, TSelf indices);

    /// <summary>The sum of all lanes, as 16-bit values.</summary>
    static abstract Vector128<ushort> SumLanes(TSelf value);

    /// <summary>In each lane, the sum of the lanes below it.</summary>
    static abstract TSelf SumLanesBelow<T>(TSelf value);

    /// <summary>The top lane, in every lane.</summary>
    static abstract TSelf TopLane(TSelf value);

    /// <summary>The low byte of each group.</summary>
    static abstract ulong LowBytes(TSelf value);

    /// <summary>Transposes each group as a matrix of 8x8 bits, by an instruction made for it.</summary>
    static virtual TSelf TransposeBits(TSelf value) => throw new PlatformNotSupportedException();
}
