using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Framewatch.Frames;

/// <summary><see cref="ScalarRowPredictor"/> at any vector width. No branch depends on the picture.</summary>
/// <typeparam name="TVector">The vector.</typeparam>
/// <typeparam name="TSample"><see cref="sbyte"/> or <see cref="short"/>.</typeparam>
[SkipLocalsInit]
internal sealed unsafe class VectorRowPredictor<TVector, TSample> : IRowPredictor
    where TVector : struct, ICodecVector<TVector>
    where TSample : unmanaged
{
    private const ulong Nothing = 0x8080_8080_8080_8080;

    /// <summary>So many blocks' trials stay in the first-level cache beside the rows.</summary>
    private const int BatchBlocks = 32;

    /// <summary>A block's trial is the four candidates' residuals, and then their widths.</summary>
    private const int TrialBytes = WidthsAt + Block.Bytes;
    private const int WidthsAt = 4 * Block.Bytes;

    private static bool Wide => sizeof(TSample) == 2;

    /// <summary>
    /// Three short loops in place of one long chain of dependent steps, so that the processor overlaps more blocks.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Predict(in RowContext row, RowBlocks blocks)
    {
        var space = stackalloc byte[BatchBlocks * TrialBytes + Block.Bytes];
        var trials = Block.Align(space);
        for (int first = 0, total = Block.CountIn(row.Bytes); first < total; first += BatchBlocks)
        {
            var count = Math.Min(BatchBlocks, total - first);
            Try(row, first, count, trials);
            Choose(trials, count, blocks.Modes + first);
            Keep(trials, count, blocks.BitPlanes + first * Block.Bytes, blocks.Widths + first, blocks.Modes + first);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Restore(in RowContext row, RowBlocks blocks)
    {
        var rows = row;
        for (nint start = 0, block = 0; start < rows.Bytes; start += Block.Bytes, block++)
        {
            Prefetch(rows, start);
            long mode = blocks.Modes[block];
            var useUp = TVector.EachGroup((ulong)-(mode & 1));
            var usePrevious = TVector.EachGroup((ulong)-(mode >> 1 & 1));
            var useLeft = TVector.EachGroup((ulong)-(mode >> 2 & 1));
            var carry = default(TVector);
            for (var i = 0; i < Block.Bytes; i += TVector.Bytes)
            {
                var at = start + i;
                var residuals = Unzigzag(Transpose(TVector.Load(blocks.BitPlanes + at)));
                var sums = TVector.Add<TSample>(RunningSum(residuals), carry);
                carry = TVector.TopLane(LastOfLane(sums));
                var up = TVector.Subtract<TSample>(TVector.Load(rows.Up + at), TVector.Load(rows.PreviousUp + at) & usePrevious);
                var prediction = TVector.Add<TSample>(up & useUp, TVector.Load(rows.Previous + at) & usePrevious);
                TVector.Store(TVector.Add<TSample>(prediction, TVector.Select(useLeft, sums, residuals)), rows.Current + at);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Try(in RowContext row, int firstBlock, int count, byte* trial)
    {
        var rows = row;
        var edge = ConstantRows.Edge;
        for (nint start = firstBlock * Block.Bytes; count > 0; count--, start += Block.Bytes, trial += TrialBytes)
        {
            Prefetch(rows, start);
            var inRow = edge - Math.Min(Block.Bytes, rows.Bytes - start);
            for (nint i = 0; i < Block.Bytes; i += TVector.Bytes)
            {
                var at = start + i;
                var inside = TVector.Load(inRow + i);
                var here = TVector.Load(rows.Current + at);
                var previous = TVector.Load(rows.Previous + at);
                var up = TVector.Subtract<TSample>(here, TVector.Load(rows.Up + at)) & inside;
                var upOnLeft = TVector.Subtract<TSample>(
                    TVector.Load(rows.Current + at - sizeof(TSample)), TVector.Load(rows.Up + at - sizeof(TSample)));
                upOnLeft = TVector.Select(TVector.Load(edge - sizeof(TSample) + i), default, upOnLeft & inside);
                var upBefore = TVector.Subtract<TSample>(previous, TVector.Load(rows.PreviousUp + at)) & inside;

                // In the order of Block.Candidates.
                var first = Zigzag(TVector.Subtract<TSample>(here, previous) & inside);
                var second = Zigzag(up);
                var third = Zigzag(TVector.Subtract<TSample>(up, upOnLeft));
                var fourth = Zigzag(TVector.Subtract<TSample>(up, upBefore));
                TVector.Store(first, trial + i);
                TVector.Store(second, trial + Block.Bytes + i);
                TVector.Store(third, trial + 2 * Block.Bytes + i);
                TVector.Store(fourth, trial + 3 * Block.Bytes + i);
                TVector.Store(Widths(first, second, third, fourth), trial + WidthsAt + i);
            }
        }
    }

    /// <summary>Gives each block's cheapest candidate, by its place in the list.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Choose(byte* trial, nint count, byte* choices)
    {
        for (nint block = 0; block < count; block++, trial += TrialBytes)
        {
            var costs = TVector.Load(trial + WidthsAt);
            for (var i = TVector.Bytes; i < Block.Bytes; i += TVector.Bytes)
            {
                costs = TVector.Add<short>(costs, TVector.Load(trial + WidthsAt + i));
            }

            choices[block] = (byte)Cheapest(TVector.SumLanes(costs));
        }
    }

    /// <summary>Copies each block's chosen trial out, and replaces the choice by its mode.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Keep(byte* trial, nint count, byte* bitPlanes, ulong* widths, byte* choices)
    {
        for (nint block = 0; block < count; block++, trial += TrialBytes, bitPlanes += Block.Bytes)
        {
            var (choice, chosenWidths) = (choices[block] & 3, 0UL);
            for (var i = 0; i < Block.Bytes; i += TVector.Bytes)
            {
                TVector.Store(Transpose(TVector.Load(trial + choice * Block.Bytes + i)), bitPlanes + i);
                chosenWidths |= TVector.LowBytes(TVector.Load(trial + WidthsAt + i) >> (16 * choice)) << i;
            }

            widths[block] = chosenWidths;
            choices[block] = (byte)Block.Candidates[choice];
        }
    }

    /// <summary>
    /// The processor's own prefetching stops at each page, and rests while the other loops run. A bad address is ignored.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Prefetch(in RowContext rows, nint at)
    {
        const int Ahead = 4096;
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(rows.Current + at + Ahead);
            Sse.Prefetch0(rows.Previous + at + Ahead);
        }
    }

    /// <summary>0, -1, 1, -2 become 0, 1, 2, 3. Two-byte samples are then parted into low and high bytes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Zigzag(TVector residuals)
    {
        var zigzag = TVector.Add<TSample>(residuals, residuals) ^ TVector.Sign<TSample>(residuals);
        return Wide ? TVector.Shuffle(zigzag, TVector.EachLane(0x0E0C_0A08_0604_0200, 0x0F0D_0B09_0705_0301)) : zigzag;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Unzigzag(TVector groups)
    {
        var zigzag = Wide ? TVector.Shuffle(groups, TVector.EachLane(0x0B03_0A02_0901_0800, 0x0F07_0E06_0D05_0C04)) : groups;
        var odd = zigzag & TVector.EachGroup(Wide ? 0x0001_0001_0001_0001 : Block.EachGroup);
        return ((zigzag ^ odd) >> 1) ^ TVector.Subtract<TSample>(default, odd);
    }

    /// <summary>
    /// In each group, the four candidates' widths as 16-bit values. Their bytes are folded together so that one look-up
    /// serves all.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Widths(TVector first, TVector second, TVector third, TVector fourth)
    {
        var low32 = TVector.EachGroup(0x0000_0000_FFFF_FFFF);
        var even = TVector.Select(low32, first | first >> 32, third | third << 32);
        var odd = TVector.Select(low32, second | second >> 32, fourth | fourth << 32);
        var all = TVector.Select(TVector.EachGroup(0x0000_FFFF_0000_FFFF), even | even >> 16, odd | odd << 16);
        all |= all >> 8;
        var nibble = TVector.EachGroup(0x000F_000F_000F_000F);
        return TVector.MaxBytes(
            TVector.Shuffle(TVector.EachLane(0x0303_0303_0202_0100, 0x0404_0404_0404_0404), all & nibble),
            TVector.Shuffle(TVector.EachLane(0x0808_0808_0606_0500, 0x0808_0808_0808_0808), all >> 4 & nibble));
    }

    /// <summary>The first candidate of the lowest cost. Its number rides below its cost through the comparisons.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Cheapest(Vector128<ushort> halves)
    {
        var costs = halves + Vector128.Shuffle(halves.AsUInt64(), Vector128.Create(1UL, 0)).AsUInt16();
        var keys = costs << 2 | Vector128.Create(0x0003_0002_0001_0000UL).AsUInt16();
        keys = Vector128.Min(keys, (keys.AsUInt64() >> 32).AsUInt16());
        keys = Vector128.Min(keys, (keys.AsUInt64() >> 16).AsUInt16());
        return keys.AsInt32().ToScalar() & 3;
    }

    /// <summary>Transposes each group's 8x8 bits, by swapping corners of 1, 2 and 4 bits a side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Transpose(TVector bits)
    {
        if (TVector.CanTransposeBits)
        {
            return TVector.TransposeBits(bits);
        }

        var swap = (bits ^ bits >> 7) & TVector.EachGroup(0x00AA_00AA_00AA_00AA);
        bits ^= swap ^ swap << 7;
        swap = (bits ^ bits >> 14) & TVector.EachGroup(0x0000_CCCC_0000_CCCC);
        bits ^= swap ^ swap << 14;
        swap = (bits ^ bits >> 28) & TVector.EachGroup(0x0000_0000_F0F0_F0F0);
        return bits ^ swap ^ swap << 28;
    }

    /// <summary>Sums within each group, then within each lane, then across lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector RunningSum(TVector values)
    {
        values = Wide ? values : TVector.Add<TSample>(values, values << 8);
        values = TVector.Add<TSample>(values, values << 16);
        values = TVector.Add<TSample>(values, values << 32);
        var endOfLowGroup = TVector.EachLane(Nothing, Wide ? 0x0706_0706_0706_0706UL : 0x0707_0707_0707_0707);
        values = TVector.Add<TSample>(values, TVector.Shuffle(values, endOfLowGroup));
        return TVector.Add<TSample>(values, TVector.SumLanesBelow<TSample>(LastOfLane(values)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector LastOfLane(TVector values) =>
        TVector.Shuffle(values, TVector.EachGroup(Wide ? 0x0F0E_0F0E_0F0E_0F0EUL : 0x0F0F_0F0F_0F0F_0F0F));
}
