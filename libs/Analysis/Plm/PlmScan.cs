using System.Numerics;
using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// The paper's gradient grouping and summation (section III-C): counts the blocks of 32x24, moved by 4, that hold a
/// single line of 16 connected sharp-edge pixels, two lines of 8 that are 4, 8 or 16 rows apart, or strong chroma edges.
/// Lines are kept as bit rows in which bit x says that the block starting at column x holds one.
/// </summary>
internal sealed unsafe class PlmScan : Scan, IScan<PlmScan>
{
    public const int BlockWidth = 32;
    public const int BlockHeight = 24;
    private const int Move = 4;

    /// <summary>T_CHA, on sums of five taps: a line across the block of 12 levels, seen from both sides.</summary>
    private const int ChromaThreshold = 2 * BlockWidth / 2 * 5 * 12;

    private const ulong BlockStarts = 0x1111111111111111;
    private const ulong EvenBytes = 0x5555555555555555;

    private readonly int words;
    private readonly int columns;
    private readonly ulong* longLines;
    private readonly ulong* shortLines;
    private readonly ulong* chromaEdges;
    private readonly ushort* chromaSums;
    private readonly ulong* affected;
    private readonly int[] blockSums;

    private PlmScan(FrameWork work)
        : base(work)
    {
        words = (work.Width + 63) / 64;
        columns = words * 64 / Move;
        longLines = work.Buffers.Add<ulong>(words * work.Height);
        shortLines = work.Buffers.Add<ulong>(words * work.Height);
        chromaEdges = work.Buffers.Add<ulong>(words * (work.Height / 2 + 1));
        chromaSums = work.Buffers.Add<ushort>(columns * (work.Height / 2 + 1));
        affected = work.Buffers.Add<ulong>(words * (work.Height / Move + 1));
        blockSums = new int[columns];
    }

    /// <summary>The blocks affected; null when the picture is smaller than one.</summary>
    public int? Blocks { get; private set; }

    public static PlmScan Create(FrameWork work) => new(work);

    [SkipLocalsInit]
    [MethodImpl(Kernel.Hot)]
    public override void Run(Stripe stripe)
    {
        var scratch = stackalloc byte[4 * SharpEdgeKernel.RowRoom + Kernel.MaxSize];
        scratch += -(nint)scratch & (Kernel.MaxSize - 1);
        var left = stackalloc ulong[2 * (words + 1)];
        var right = left + words + 1;
        left[words] = right[words] = 0;
        var (luma, chroma, fields) = (Work.Picture.Luma, Work.Picture.Chroma, Work.Picture.Fields);
        for (var y = stripe.Top; y < stripe.Bottom; y++)
        {
            new SharpEdgeKernel(luma.Row(y), luma.Stride * fields, words, false, scratch, left, right).Run(Work.Simd);
            LeaveOut(left, right, y);
            FindLines(left, right, y);
        }

        for (var y = stripe.Top / 2; y < stripe.Bottom / 2; y++)
        {
            new SharpEdgeKernel(chroma.Row(y), chroma.Stride * fields, words, true, scratch, left, right).Run(Work.Simd);
            LeaveOut(left, right, 2 * y);
            SumChroma(left, right, scratch, y);
        }
    }

    public override void Finish()
    {
        var fields = Work.Picture.Fields;
        var rows = Work.Height / fields;
        Blocks = Work.Width < BlockWidth || rows < BlockHeight ? null : 0;
        for (var field = 0; field < fields && Blocks is not null; field++)
        {
            var blockRows = (rows - BlockHeight) / Move + 1;
            new Span<ulong>(affected, blockRows * words).Clear();
            MarkLines(field, fields, rows, blockRows);
            MarkChroma(field, fields, blockRows);
            Blocks += Count(blockRows);
        }
    }

    /// <summary>Bit x of the result: one of the bits from x to x + reach is set. Reach is 16 or 24.</summary>
    [MethodImpl(Kernel.Inline)]
    private static ulong Spread(UInt128 bits, int reach)
    {
        var eight = bits | bits >> 1;
        eight |= eight >> 2;
        eight |= eight >> 4;
        return (ulong)(eight | eight >> 8 | eight >> (reach - 8) | bits >> reach);
    }

    /// <summary>Drops the bits past the end of the row, and those that a mask covers.</summary>
    [MethodImpl(Kernel.Inline)]
    private void LeaveOut(ulong* left, ulong* right, int y)
    {
        var inside = ulong.MaxValue >> (words * 64 - Work.Width);
        left[words - 1] &= inside;
        right[words - 1] &= inside;
        for (var x = 0; Work.Region.HasMasks && x < Work.Width; x += Region.CellSide)
        {
            var keep = Work.Region.Unmasked[Work.Region.CellAt(x, y)] ? ulong.MaxValue : ~(0xFFFFUL << x);
            left[x / 64] &= keep;
            right[x / 64] &= keep;
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void FindLines(ulong* left, ulong* right, int y)
    {
        ulong* longs = longLines + y * words, shorts = shortLines + y * words;
        ulong nextEights = 0, nextSixteens = 0;
        for (var word = words - 1; word >= 0; word--)
        {
            // Where runs of 8 and of 16 start; a run belongs to one side's edges.
            ulong eights = 0, sixteens = 0;
            for (var side = left; side <= right && (left[word] | right[word]) != 0; side += right - left)
            {
                var run = new UInt128(side[word + 1], side[word]);
                run &= run >> 1;
                run &= run >> 2;
                run &= run >> 4;
                eights |= (ulong)run;
                sixteens |= (ulong)(run & run >> 8);
            }

            var any = (eights | nextEights) != 0;
            shorts[word] = any ? Spread(new UInt128(nextEights, eights), BlockWidth - 8) & BlockStarts : 0;
            longs[word] = any ? Spread(new UInt128(nextSixteens, sixteens), BlockWidth - 16) & BlockStarts : 0;
            (nextEights, nextSixteens) = (eights, sixteens);
        }
    }

    /// <summary>Adds the filtered chroma edges above T_E into columns of four luma pixels, and notes which have any.</summary>
    [MethodImpl(Kernel.Hot)]
    private void SumChroma(ulong* left, ulong* right, byte* scratch, int y)
    {
        for (var word = 0; word < words; word++)
        {
            var any = (left[word] | right[word]) & EvenBytes;
            any = chromaEdges[y * words + word] = (any | any >> 2) & BlockStarts;
            for (; any != 0; any &= any - 1)
            {
                var (first, sum) = (BitOperations.TrailingZeroCount(any), 0);
                for (var bit = first; bit < first + Move; bit += 2)
                {
                    sum += (int)(left[word] >> bit & 1) * SharpEdgeKernel.Filtered(scratch, 0)[word * 64 + bit];
                    sum += (int)(right[word] >> bit & 1) * SharpEdgeKernel.Filtered(scratch, 1)[word * 64 + bit];
                }

                chromaSums[y * columns + (word * 64 + first) / Move] = (ushort)sum;
            }
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void MarkLines(int field, int fields, int rows, int blockRows)
    {
        var pitch = words * fields;
        for (var row = 0; row < rows; row++)
        {
            var first = (row * fields + field) * words;
            for (var word = 0; word < words; word++)
            {
                var shorts = shortLines + first + word;
                if (*shorts == 0)
                {
                    continue;
                }

                Mark(longLines[first + word], word, row, row, blockRows);
                for (var gap = 4; gap <= 16 && row + gap < rows; gap *= 2)
                {
                    Mark(*shorts & shorts[gap * pitch], word, row, row + gap, blockRows);
                }
            }
        }
    }

    /// <summary>Marks the blocks that hold both rows.</summary>
    [MethodImpl(Kernel.Inline)]
    private void Mark(ulong starts, int word, int upper, int lower, int blockRows)
    {
        var last = Math.Min(upper / Move, blockRows - 1);
        for (var block = Math.Max(0, lower - BlockHeight + Move) / Move; starts != 0 && block <= last; block++)
        {
            affected[block * words + word] |= starts;
        }
    }

    /// <summary>Slides the blocks down the field, adding the chroma rows that enter and taking away those that leave.</summary>
    [MethodImpl(Kernel.Hot)]
    private void MarkChroma(int field, int fields, int blockRows)
    {
        Array.Clear(blockSums);
        for (var row = 0; row < (blockRows - 1) * Move / 2 + BlockHeight / 2; row++)
        {
            AddChroma(row * fields + field, 1);
            var top = row + 1 - BlockHeight / 2;
            if (top < 0)
            {
                continue;
            }

            for (var column = 0; top % 2 == 0 && column < columns; column++)
            {
                if (blockSums[column] <= ChromaThreshold)
                {
                    var skip = blockSums.AsSpan(column).IndexOfAnyExceptInRange(0, ChromaThreshold);
                    if (skip < 0)
                    {
                        break;
                    }

                    column += skip;
                }

                affected[top / 2 * words + column * Move / 64] |= 1UL << (column * Move);
            }

            AddChroma(top * fields + field, -1);
        }
    }

    [MethodImpl(Kernel.Inline)]
    private void AddChroma(int y, int sign)
    {
        for (var word = 0; word < words; word++)
        {
            for (var any = chromaEdges[y * words + word]; any != 0; any &= any - 1)
            {
                var column = (word * 64 + BitOperations.TrailingZeroCount(any)) / Move;
                var sum = sign * chromaSums[y * columns + column];
                for (var block = Math.Max(0, column + 1 - BlockWidth / Move); block <= column; block++)
                {
                    blockSums[block] += sum;
                }
            }
        }
    }

    [MethodImpl(Kernel.Hot)]
    private int Count(int blockRows)
    {
        var (lastWord, lastBit) = Math.DivRem(Work.Width - BlockWidth, 64);
        var count = 0;
        for (var row = affected; row < affected + blockRows * words; row += words)
        {
            row[lastWord] &= ulong.MaxValue >> (63 - lastBit);
            for (var word = 0; word <= lastWord; word++)
            {
                count += BitOperations.PopCount(row[word]);
            }
        }

        return count;
    }
}
