using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Framewatch.Frames;

/// <summary>
/// Cursors into a stripe's three streams: modes, bit planes and widths. Nothing is checked here. The caller gives
/// each stream room for the most that any content can take, plus <see cref="Slack"/>.
/// </summary>
internal unsafe struct BlockStreams(byte* modes, byte* bitPlanes, byte* widths, SimdLevel simd)
{
    /// <summary>Whole vectors are moved, so a cursor may touch this much beyond the bytes that count.</summary>
    public const int Slack = Block.Bytes;

    /// <summary>Eight widths of three bits.</summary>
    public const int WidthBytes = 3;

    /// <summary>Set in a block's mode when it has a residual, and so widths and bit planes.</summary>
    private const int Coded = 8;

    private const ulong ThreeBitsEach = 7 * Block.EachGroup;

    // Every processor that can compress bytes also has a fast PEXT and PDEP; some older ones take hundreds of cycles.
    private readonly bool byteCompress = simd == SimdLevel.Bits512 && Avx512Vbmi2.IsSupported && Bmi2.X64.IsSupported;
    private byte* modes = modes;

    public byte* BitPlanes { get; private set; } = bitPlanes;

    public byte* Widths { get; private set; } = widths;

    /// <summary>The low n bytes of a group.</summary>
    private static ReadOnlySpan<ulong> LowBytes =>
        [0, 0xFF, 0xFFFF, 0xFF_FFFF, 0xFFFF_FFFF, 0xFF_FFFF_FFFF, 0xFFFF_FFFF_FFFF, 0xFF_FFFF_FFFF_FFFF, ulong.MaxValue];

    /// <summary>Four bits for each block; a row starts on a whole byte.</summary>
    public static int ModeBytes(int blocks) => (blocks + 1) / 2;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(RowBlocks row, int blocks)
    {
        var cursor = Widths;
        for (nint block = 0; block < blocks; block++)
        {
            var coded = row.Widths[block] != 0 ? 1 : 0;
            Unsafe.WriteUnaligned(cursor, ToThreeBits(row.Widths[block]));
            cursor += coded * WidthBytes;
            row.Modes[block] |= (byte)(coded * Coded);
        }

        row.Modes[blocks] = 0;
        for (nint pair = 0; pair < ModeBytes(blocks); pair++)
        {
            modes[pair] = (byte)(row.Modes[2 * pair] | row.Modes[2 * pair + 1] << 4);
        }

        modes += ModeBytes(blocks);
        Widths = cursor;
        BitPlanes = byteCompress ? WriteBlocks(row, blocks, BitPlanes) : WriteGroups(row, blocks, BitPlanes);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(RowBlocks row, int blocks)
    {
        for (nint pair = 0; pair < ModeBytes(blocks); pair++)
        {
            ((ushort*)row.Modes)[pair] = (ushort)((modes[pair] | modes[pair] << 4) & 0x0F0F);
        }

        var cursor = Widths;
        for (nint block = 0; block < blocks; block++)
        {
            var coded = row.Modes[block] >> 3;
            row.Widths[block] = FromThreeBits(Unsafe.ReadUnaligned<uint>(cursor) & (uint)-coded);
            cursor += coded * WidthBytes;
        }

        modes += ModeBytes(blocks);
        Widths = cursor;
        BitPlanes = byteCompress ? ReadBlocks(row, blocks, BitPlanes) : ReadGroups(row, blocks, BitPlanes);
    }

    /// <summary>Closes eight bytes up to three bits each. A width of 8 is written as 7.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly uint ToThreeBits(ulong widths)
    {
        widths -= widths >> 3 & Block.EachGroup;
        if (byteCompress)
        {
            return (uint)Bmi2.X64.ParallelBitExtract(widths, ThreeBitsEach);
        }

        widths = (widths | widths >> 5) & 0x003F_003F_003F_003F;
        widths = (widths | widths >> 10) & 0x0000_0FFF_0000_0FFF;
        return (uint)(widths | widths >> 20);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly ulong FromThreeBits(ulong codes)
    {
        if (byteCompress)
        {
            codes = Bmi2.X64.ParallelBitDeposit(codes, ThreeBitsEach);
        }
        else
        {
            codes = (codes & 0xFFF) | (codes & 0xFF_F000) << 20;
            codes = (codes | codes << 10) & 0x003F_003F_003F_003F;
            codes = (codes | codes << 5) & ThreeBitsEach;
        }

        return codes + ((codes + Block.EachGroup) >> 3 & Block.EachGroup);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static byte* WriteGroups(RowBlocks row, int blocks, byte* cursor)
    {
        var groups = (ulong*)row.BitPlanes;
        for (var widths = (byte*)row.Widths; blocks > 0; blocks--, widths += Block.Groups, groups += Block.Groups)
        {
            // The compiler unrolls a loop of four, but not of eight.
            for (var i = 0; i < Block.Groups; i += 2)
            {
                Unsafe.WriteUnaligned(cursor, groups[i]);
                cursor += widths[i];
                Unsafe.WriteUnaligned(cursor, groups[i + 1]);
                cursor += widths[i + 1];
            }
        }

        return cursor;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static byte* ReadGroups(RowBlocks row, int blocks, byte* cursor)
    {
        var groups = (ulong*)row.BitPlanes;
        ref var lowBytes = ref MemoryMarshal.GetReference(LowBytes);
        for (var widths = (byte*)row.Widths; blocks > 0; blocks--, widths += Block.Groups, groups += Block.Groups)
        {
            for (var i = 0; i < Block.Groups; i += 2)
            {
                nuint first = widths[i], second = widths[i + 1];
                groups[i] = Unsafe.ReadUnaligned<ulong>(cursor) & Unsafe.Add(ref lowBytes, first);
                groups[i + 1] = Unsafe.ReadUnaligned<ulong>(cursor + first) & Unsafe.Add(ref lowBytes, second);
                cursor += first + second;
            }
        }

        return cursor;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static byte* WriteBlocks(RowBlocks row, int blocks, byte* cursor)
    {
        for (nint block = 0; block < blocks; block++)
        {
            var widths = row.Widths[block];
            Avx512Vbmi2.Compress(Vector512<byte>.Zero, Kept(widths), Vector512.Load(row.BitPlanes + block * Block.Bytes))
                .Store(cursor);
            cursor += Sum(widths);
        }

        return cursor;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static byte* ReadBlocks(RowBlocks row, int blocks, byte* cursor)
    {
        for (nint block = 0; block < blocks; block++)
        {
            var widths = row.Widths[block];
            Avx512Vbmi2.Expand(Vector512<byte>.Zero, Kept(widths), Vector512.Load(cursor))
                .Store(row.BitPlanes + block * Block.Bytes);
            cursor += Sum(widths);
        }

        return cursor;
    }

    /// <summary>Marks the first <c>width</c> bytes of each group.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<byte> Kept(ulong widths)
    {
        const ulong One = Block.EachGroup;
        var groupOfByte = Vector512.Create(0, One, 2 * One, 3 * One, 4 * One, 5 * One, 6 * One, 7 * One).AsByte();
        var placeInGroup = Vector512.Create(0x0706_0504_0302_0100UL).AsByte();
        return Vector512.GreaterThan(Avx512BW.Shuffle(Vector512.Create(widths).AsByte(), groupOfByte), placeInGroup);
    }

    private static ulong Sum(ulong widths) => widths * Block.EachGroup >> 56;
}
