using System.Runtime.CompilerServices;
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

    // Every processor that can compress bytes also has a fast PEXT and PDEP; some older ones take hundreds of cycles.
    private readonly bool byteCompress = simd == SimdLevel.Bits512 && Avx512Vbmi2.IsSupported && Bmi2.X64.IsSupported;
    private byte* modes = modes;

    public byte* BitPlanes { get; private set; } = bitPlanes;

    public byte* Widths { get; private set; } = widths;

    /// <summary>Four bits for each block; a row starts on a whole byte.</summary>
    public static int ModeBytes(int blocks) => (blocks + 1) / 2;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(RowBlocks row, int blocks)
    {
        if (byteCompress)
        {
            Write<WholeBlocks>(row, blocks);
        }
        else
        {
            Write<SingleGroups>(row, blocks);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(RowBlocks row, int blocks)
    {
        if (byteCompress)
        {
            Read<WholeBlocks>(row, blocks);
        }
        else
        {
            Read<SingleGroups>(row, blocks);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Write<T>(RowBlocks row, nint blocks)
        where T : struct, IBlockMover
    {
        byte* widthCursor = Widths, planeCursor = BitPlanes, planes = row.BitPlanes, rowModes = row.Modes, packed = modes;
        var rowWidths = row.Widths;
        for (nint block = 0; block < blocks; block++, planes += Block.Bytes)
        {
            var widths = rowWidths[block];
            nint coded = Unsafe.BitCast<bool, byte>(widths != 0);

            // A width of 8, the only one with bit 3 set, is written as 7. The cursor moves on only if the block is coded.
            Unsafe.WriteUnaligned(widthCursor, T.ToThreeBits(widths - (widths >> 3 & Block.EachGroup)));
            widthCursor += coded * WidthBytes;
            rowModes[block] |= (byte)(coded * Coded);
            planeCursor = T.Compress(planes, rowWidths + block, planeCursor);
        }

        rowModes[blocks] = 0;
        for (nint block = 0; block < blocks; block += 2)
        {
            *packed++ = (byte)(rowModes[block] | rowModes[block + 1] << 4);
        }

        modes = packed;
        Widths = widthCursor;
        BitPlanes = planeCursor;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Read<T>(RowBlocks row, nint blocks)
        where T : struct, IBlockMover
    {
        byte* widthCursor = Widths, planeCursor = BitPlanes, planes = row.BitPlanes, rowModes = row.Modes, packed = modes;
        var rowWidths = row.Widths;
        for (nint block = 0; block < blocks; block++, planes += Block.Bytes)
        {
            // Two modes share a byte, the even block's in the low half.
            var mode = (byte)(packed[block >> 1] >> (int)(4 * (block & 1)) & 0xF);
            rowModes[block] = mode;
            nint coded = mode >> 3;

            // The negated flag is a mask, which gives a block that is not coded widths of 0.
            var codes = T.FromThreeBits(Unsafe.ReadUnaligned<uint>(widthCursor) & (uint)-coded);
            widthCursor += coded * WidthBytes;

            // A code of 7 means a width of 8. It is the only one that reaches bit 3 when 1 is added.
            rowWidths[block] = codes + ((codes + Block.EachGroup) >> 3 & Block.EachGroup);
            planeCursor = T.Expand(planeCursor, rowWidths + block, planes);
        }

        modes += ModeBytes((int)blocks);
        Widths = widthCursor;
        BitPlanes = planeCursor;
    }
}
