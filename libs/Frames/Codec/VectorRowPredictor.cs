using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Framewatch.Frames;

/// <summary><see cref="ScalarRowPredictor"/> at any vector width. No branch depends on the picture.</summary>
/// <typeparam name="S">The width's operations.</typeparam>
/// <typeparam name="V">Its vector.</typeparam>
/// <typeparam name="TSample"><see cref="sbyte"/> or <see cref="short"/>.</typeparam>
[SkipLocalsInit]
internal sealed unsafe class VectorRowPredictor<S, V, TSample> : IRowPredictor
    where S : struct, ISimd<V>
    where V : unmanaged
    where TSample : unmanaged
{
    /// <summary>Shuffle indices that give zeros.</summary>
    private const ulong ZeroIndices = 0x8080_8080_8080_8080;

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
        var space = stackalloc byte[BatchBlocks * TrialBytes + 2 * Block.Bytes];
        var trials = Block.Align(space);
        for (int first = 0, total = Block.CountIn(row.Bytes); first < total; first += BatchBlocks)
        {
            var count = Math.Min(BatchBlocks, total - first);
            TryCandidates(row, first, count, trials);
            Choose(trials, count, blocks.Modes + first);
            CopyChosen(trials, count, blocks.BitPlanes + first * Block.Bytes, blocks.Widths + first, blocks.Modes + first);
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

            // Each of the mode's three bits, negated, is a mask of all ones or none.
            var useUp = S.All64((ulong)-(mode & 1));
            var usePrevious = S.All64((ulong)-(mode >> 1 & 1));
            var useLeft = S.All64((ulong)-(mode >> 2 & 1));
            var carry = default(V);
            for (var i = 0; i < Block.Bytes; i += S.Size)
            {
                var at = start + i;
                var residuals = Unzigzag(Transpose(S.Load(blocks.BitPlanes + at)));
                var sums = Add(RunningSum(residuals), carry);
                carry = S.TopLane(LastOfLane(sums));
                var up = Subtract(S.Load(rows.Up + at), S.And(S.Load(rows.PreviousUp + at), usePrevious));
                var prediction = Add(S.And(up, useUp), S.And(S.Load(rows.Previous + at), usePrevious));
                S.Store(rows.Current + at, Add(prediction, S.Select(useLeft, sums, residuals)));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ulong Hash(in RowContext row) => RowHash.Of<S, V>(row.Current, row.Bytes);

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void TryCandidates(in RowContext row, int firstBlock, int count, byte* trial)
    {
        var rows = row;
        var edge = ConstantRows.Edge;
        for (nint start = firstBlock * Block.Bytes; count > 0; count--, start += Block.Bytes, trial += TrialBytes)
        {
            Prefetch(rows, start);
            var inRow = edge - Math.Min(Block.Bytes, rows.Bytes - start);
            for (nint i = 0; i < Block.Bytes; i += S.Size)
            {
                var at = start + i;
                var inside = S.Load(inRow + i);
                var here = S.Load(rows.Current + at);
                var previous = S.Load(rows.Previous + at);
                var up = S.And(Subtract(here, S.Load(rows.Up + at)), inside);
                var upOnLeft = Subtract(S.Load(rows.Current + at - sizeof(TSample)), S.Load(rows.Up + at - sizeof(TSample)));
                upOnLeft = S.Select(S.Load(edge - sizeof(TSample) + i), default, S.And(upOnLeft, inside));
                var upBefore = S.And(Subtract(previous, S.Load(rows.PreviousUp + at)), inside);

                // In the order of Block.Candidates.
                var first = Zigzag(S.And(Subtract(here, previous), inside));
                var second = Zigzag(up);
                var third = Zigzag(Subtract(up, upOnLeft));
                var fourth = Zigzag(Subtract(up, upBefore));
                S.Store(trial + i, first);
                S.Store(trial + Block.Bytes + i, second);
                S.Store(trial + 2 * Block.Bytes + i, third);
                S.Store(trial + 3 * Block.Bytes + i, fourth);
                S.Store(trial + WidthsAt + i, Widths(first, second, third, fourth));
            }
        }
    }

    /// <summary>Gives each block's cheapest candidate, by its place in the list.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Choose(byte* trial, nint count, byte* choices)
    {
        for (nint block = 0; block < count; block++, trial += TrialBytes)
        {
            var costs = S.Load(trial + WidthsAt);
            for (var i = S.Size; i < Block.Bytes; i += S.Size)
            {
                costs = S.Add16(costs, S.Load(trial + WidthsAt + i));
            }

            choices[block] = (byte)Cheapest(S.SumLanes16(costs));
        }
    }

    /// <summary>Copies each block's chosen trial out, and replaces the choice by its mode.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void CopyChosen(byte* trial, nint count, byte* bitPlanes, ulong* widths, byte* choices)
    {
        for (nint block = 0; block < count; block++, trial += TrialBytes, bitPlanes += Block.Bytes)
        {
            var (choice, chosenWidths) = (choices[block] & 3, 0UL);
            for (var i = 0; i < Block.Bytes; i += S.Size)
            {
                S.Store(bitPlanes + i, Transpose(S.Load(trial + choice * Block.Bytes + i)));
                chosenWidths |= S.LowBytes64(S.Load(trial + WidthsAt + i + 2 * choice)) << i;
            }

            widths[block] = chosenWidths;
            choices[block] = (byte)Block.Candidates[choice];
        }
    }

    /// <summary>The processor's own prefetching stops at each page, and while the other loops run.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Prefetch(in RowContext rows, nint at)
    {
        const int Ahead = 4096;
        Cache.Fetch(rows.Current + at + Ahead);
        Cache.Fetch(rows.Previous + at + Ahead);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static V Add(V a, V b) => Wide ? S.Add16(a, b) : S.Add8(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static V Subtract(V a, V b) => Wide ? S.Sub16(a, b) : S.Sub8(a, b);

    /// <summary>0, -1, 1, -2 become 0, 1, 2, 3. Two-byte samples are then parted into low and high bytes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static V Zigzag(V residuals)
    {
        var zigzag = S.Xor(Add(residuals, residuals), Wide ? S.Sign16(residuals) : S.Sign8(residuals));
        return Wide ? S.Shuffle8(zigzag, S.AllLanes(0x0E0C_0A08_0604_0200, 0x0F0D_0B09_0705_0301)) : zigzag;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static V Unzigzag(V groups)
    {
        var zigzag = Wide ? S.Shuffle8(groups, S.AllLanes(0x0B03_0A02_0901_0800, 0x0F07_0E06_0D05_0C04)) : groups;
        var odd = S.And(zigzag, Wide ? S.All16(1) : S.All8(1));
        return S.Xor(S.ShiftRight64(S.Xor(zigzag, odd), 1), Subtract(default, odd));
    }

    /// <summary>
    /// In each group, the four candidates' widths as 16-bit values. Their bytes are folded together so that one look-up
    /// serves all.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static V Widths(V first, V second, V third, V fourth)
    {
        var low32 = S.All64(0x0000_0000_FFFF_FFFF);
        var even = S.Select(low32, S.Or(first, S.ShiftRight64(first, 32)), S.Or(third, S.ShiftLeft64(third, 32)));
        var odd = S.Select(low32, S.Or(second, S.ShiftRight64(second, 32)), S.Or(fourth, S.ShiftLeft64(fourth, 32)));
        var all = S.Select(S.All32(0xFFFF), S.Or(even, S.ShiftRight64(even, 16)), S.Or(odd, S.ShiftLeft64(odd, 16)));
        all = S.Or(all, S.ShiftRight16(all, 8));
        var nibble = S.All16(0xF);

        // Two tables give the width that the low four bits need, and that the high four do.
        return S.Max8(
            S.Shuffle8(S.AllLanes(0x0303_0303_0202_0100, 0x0404_0404_0404_0404), S.And(all, nibble)),
            S.Shuffle8(S.AllLanes(0x0808_0808_0606_0500, 0x0808_0808_0808_0808), S.And(S.ShiftRight16(all, 4), nibble)));
    }

    /// <summary>
    /// The first candidate of the lowest cost. Each key is a cost with the candidate's number in its low two bits.
    /// </summary>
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
    private static V Transpose(V bits) => S.CanTransposeBits
        ? S.TransposeBits(bits)
        : Swap(Swap(Swap(bits, 7, 0x00AA_00AA_00AA_00AA), 14, 0x0000_CCCC_0000_CCCC), 28, 0x0000_0000_F0F0_F0F0);

    /// <summary>Swaps the chosen bits with those a distance above them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static V Swap(V bits, int distance, ulong chosen)
    {
        var differing = S.And(S.Xor(bits, S.ShiftRight64(bits, distance)), S.All64(chosen));
        return S.Xor(S.Xor(bits, differing), S.ShiftLeft64(differing, distance));
    }

    /// <summary>Sums within each group, then within each lane, then across lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static V RunningSum(V values)
    {
        values = Wide ? values : Add(values, S.ShiftLeft64(values, 8));
        values = Add(values, S.ShiftLeft64(values, 16));
        values = Add(values, S.ShiftLeft64(values, 32));
        var endOfLowGroup = S.AllLanes(ZeroIndices, Wide ? 0x0706_0706_0706_0706UL : 0x0707_0707_0707_0707);
        values = Add(values, S.Shuffle8(values, endOfLowGroup));
        var below = S.ShiftLaneUp(LastOfLane(values));
        if (S.Size == 64)
        {
            var further = S.ShiftLaneUp(below);
            below = Add(Add(below, further), S.ShiftLaneUp(further));
        }

        return S.Size == 16 ? values : Add(values, below);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static V LastOfLane(V values) =>
        S.Shuffle8(values, S.All64(Wide ? 0x0F0E_0F0E_0F0E_0F0EUL : 0x0F0F_0F0F_0F0F_0F0F));
}
