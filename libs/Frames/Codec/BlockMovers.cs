using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Framewatch.Frames;

/// <summary>Moves one block between its 64 bytes of bit planes and the streams, which hold only those that count.</summary>
internal unsafe interface IBlockMover
{
    const ulong ThreeBitsEach = 7 * Block.EachGroup;

    /// <summary>Packs the low three bits of eight bytes into 24 bits.</summary>
    static abstract uint ToThreeBits(ulong codes);

    static abstract ulong FromThreeBits(ulong codes);

    /// <summary>Writes the first bytes of each group, as many as its width, and returns the cursor after them.</summary>
    static abstract byte* Compress(byte* planes, ulong* widths, byte* cursor);

    /// <summary>The reverse, with zeros in the other bytes.</summary>
    static abstract byte* Expand(byte* cursor, ulong* widths, byte* planes);
}

/// <summary>For any processor.</summary>
internal readonly unsafe struct SingleGroups : IBlockMover
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>The low n bytes of a group.</summary>
    private static ReadOnlySpan<ulong> LowBytes =>
        [0, 0xFF, 0xFFFF, 0xFF_FFFF, 0xFFFF_FFFF, 0xFF_FFFF_FFFF, 0xFFFF_FFFF_FFFF, 0xFF_FFFF_FFFF_FFFF, ulong.MaxValue];

    [MethodImpl(Inline)]
    public static uint ToThreeBits(ulong codes)
    {
        // Joins neighbours three times over: eight fields of 3 bits, then four of 6, two of 12, and one of 24.
        codes = (codes | codes >> 5) & 0x003F_003F_003F_003F;
        codes = (codes | codes >> 10) & 0x0000_0FFF_0000_0FFF;
        return (uint)(codes | codes >> 20);
    }

    [MethodImpl(Inline)]
    public static ulong FromThreeBits(ulong codes)
    {
        codes = (codes & 0xFFF) | (codes & 0xFF_F000) << 20;
        codes = (codes | codes << 10) & 0x003F_003F_003F_003F;
        return (codes | codes << 5) & IBlockMover.ThreeBitsEach;
    }

    [MethodImpl(Inline)]
    public static byte* Compress(byte* planes, ulong* widths, byte* cursor)
    {
        // The compiler unrolls a loop of four, but not of eight.
        for (var i = 0; i < Block.Groups; i += 2)
        {
            Unsafe.WriteUnaligned(cursor, ((ulong*)planes)[i]);
            cursor += ((byte*)widths)[i];
            Unsafe.WriteUnaligned(cursor, ((ulong*)planes)[i + 1]);
            cursor += ((byte*)widths)[i + 1];
        }

        return cursor;
    }

    [MethodImpl(Inline)]
    public static byte* Expand(byte* cursor, ulong* widths, byte* planes)
    {
        ref var lowBytes = ref MemoryMarshal.GetReference(LowBytes);
        for (var i = 0; i < Block.Groups; i += 2)
        {
            nuint first = ((byte*)widths)[i], second = ((byte*)widths)[i + 1];
            ((ulong*)planes)[i] = Unsafe.ReadUnaligned<ulong>(cursor) & Unsafe.Add(ref lowBytes, first);
            ((ulong*)planes)[i + 1] = Unsafe.ReadUnaligned<ulong>(cursor + first) & Unsafe.Add(ref lowBytes, second);
            cursor += first + second;
        }

        return cursor;
    }
}

/// <summary>With the byte compression of AVX-512, and PEXT and PDEP.</summary>
internal readonly unsafe struct WholeBlocks : IBlockMover
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    [MethodImpl(Inline)]
    public static uint ToThreeBits(ulong codes) => (uint)Bmi2.X64.ParallelBitExtract(codes, IBlockMover.ThreeBitsEach);

    [MethodImpl(Inline)]
    public static ulong FromThreeBits(ulong codes) => Bmi2.X64.ParallelBitDeposit(codes, IBlockMover.ThreeBitsEach);

    [MethodImpl(Inline)]
    public static byte* Compress(byte* planes, ulong* widths, byte* cursor)
    {
        var all = *widths;
        Avx512Vbmi2.Compress(Vector512<byte>.Zero, Kept(all), Vector512.Load(planes)).Store(cursor);
        return cursor + Sum(all);
    }

    [MethodImpl(Inline)]
    public static byte* Expand(byte* cursor, ulong* widths, byte* planes)
    {
        var all = *widths;
        Avx512Vbmi2.Expand(Vector512<byte>.Zero, Kept(all), Vector512.Load(cursor)).Store(planes);
        return cursor + Sum(all);
    }

    /// <summary>Marks the first <c>width</c> bytes of each group.</summary>
    [MethodImpl(Inline)]
    private static Vector512<byte> Kept(ulong widths)
    {
        const ulong One = Block.EachGroup;
        var groupOfByte = Vector512.Create(0, One, 2 * One, 3 * One, 4 * One, 5 * One, 6 * One, 7 * One).AsByte();
        var placeInGroup = Vector512.Create(0x0706_0504_0302_0100UL).AsByte();
        return Vector512.GreaterThan(Avx512BW.Shuffle(Vector512.Create(widths).AsByte(), groupOfByte), placeInGroup);
    }

    /// <summary>Multiplying by a 1 in each byte adds all eight bytes up in the top one.</summary>
    [MethodImpl(Inline)]
    private static ulong Sum(ulong widths) => widths * Block.EachGroup >> 56;
}
