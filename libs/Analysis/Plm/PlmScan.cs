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

    private readonly int words;
    private readonly int columns;
    private readonly SparseRows longLines;
    private readonly SparseRows shortLines;
    private readonly SparseRows chromaEdges;
    private readonly ushort* chromaSums;
    private readonly ulong* affected;
    private readonly int[] blockSums;

    private PlmScan(FrameWork work)
        : base(work)
    {
        words = (work.Width + 63) / 64;
        columns = words * 64 / Move;
        longLines = new(work.Buffers, words, work.Height);
        shortLines = new(work.Buffers, words, work.Height);
        chromaEdges = new(work.Buffers, words, work.Height / 2 + 1);
        chromaSums = work.Buffers.Add<ushort>(words * 32 * (work.Height / 2 + 1));

        // With room for the blocks that would start above the picture, or end below it.
        affected = work.Buffers.Add<ulong>(words * ((work.Height + BlockHeight) / Move + 1)) + words * BlockHeight / Move;
        blockSums = new int[columns];
    }

    /// <summary>The blocks affected; null when the picture is smaller than one.</summary>
    public int? Blocks { get; private set; }

    public static PlmScan Create(FrameWork work) => new(work);

    [SkipLocalsInit]
    [MethodImpl(Kernel.Hot)]
    public override void Run(Stripe stripe)
    {
        var memory = stackalloc byte[EdgeBand.Bytes(words) + Kernel.MaxSize];
        var band = new EdgeBand(Kernel.Align(memory), words);
        Walk(band, Work.Picture.Luma, stripe.Top, stripe.Bottom, chroma: false);
        Walk(band, Work.Picture.Chroma, stripe.Top / 2, stripe.Bottom / 2, chroma: true);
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
            MarkLines(field, fields, rows);
            MarkChroma(field, fields, blockRows);
            Blocks += Count(blockRows);
        }
    }

    /// <summary>Bit x of the result: a bit from x to x + reach is set, in the word or the next. Reach is 16 or 24.</summary>
    [MethodImpl(Kernel.Inline)]
    private static ulong Spread(ulong bits, ulong next, int reach)
    {
        var eight = bits | bits >> 1;
        eight |= eight >> 2;
        eight |= eight >> 4;
        return eight | eight >> 8 | eight >> (reach - 8) | bits >> reach | (next | 0 - next) << (64 - reach);
    }

    [SkipLocalsInit]
    [MethodImpl(Kernel.Hot)]
    private void Walk(EdgeBand band, View view, int top, int bottom, bool chroma)
    {
        var starts = stackalloc ulong[2 * (words + 1)];
        var fields = Work.Picture.Fields;
        for (var from = top; from < bottom; from += EdgeBand.Rows * fields)
        {
            for (var y = from; y < Math.Min(bottom, from + fields); y++)
            {
                var rows = Math.Min(EdgeBand.Rows, (bottom - y + fields - 1) / fields);
                new SharpEdgeKernel(view.Row(y), view.Stride * fields, rows, chroma, band).Run(Work.Simd);
                for (var row = 0; row < rows; row++)
                {
                    var busy = band.Busy[row] & ulong.MaxValue >> (64 - words);
                    if (chroma)
                    {
                        SumChroma(band.Edges(row, 0), band.Edges(row, 1), busy, y + row * fields);
                        continue;
                    }

                    longLines.Used[y + row * fields] = shortLines.Used[y + row * fields] = 0;
                    if (busy != 0)
                    {
                        new LineKernel(band.Edges(row, 0), band.Edges(row, 1), busy, starts, starts + words + 1).Run(Work.Simd);
                        FindLines(starts, starts + words + 1, busy, y + row * fields);
                    }
                }
            }
        }
    }

    /// <summary>The pixels of a word that lie within the row and under no mask.</summary>
    [MethodImpl(Kernel.Inline)]
    private ulong Kept(int word, int y)
    {
        var inside = Work.Width - word * 64;
        var kept = inside >= 64 ? ulong.MaxValue : inside > 0 ? (1UL << inside) - 1 : 0;
        for (var x = 0; Work.Region.HasMasks && x < 64; x += Region.CellSide)
        {
            kept &= Work.Region.Unmasked[Work.Region.CellAt(word * 64 + x, y)] ? ulong.MaxValue : ~(0xFFFFUL << x);
        }

        return kept;
    }

    /// <summary>Turns the starts of lines, which are given for the busy words, into the blocks that hold them.</summary>
    [MethodImpl(Kernel.Hot)]
    private void FindLines(ulong* left, ulong* right, ulong busy, int y)
    {
        const int Last = LineKernel.Shortest - 1;
        ulong found = 0;
        for (; busy != 0; busy &= busy - 1)
        {
            var word = BitOperations.TrailingZeroCount(busy);
            found |= (ulong)Unsafe.BitCast<bool, byte>((left[word] | right[word]) != 0) << word;
        }

        // From right to left, as a block reaches into the next word.
        ulong nextLeft = 0, nextRight = 0, nextSixteens = 0;
        var plainWords = Work.Region.HasMasks ? 0 : (Work.Width - Last) / 64;
        for (var rest = found | found >> 1; rest != 0; rest ^= 1UL << BitOperations.Log2(rest))
        {
            var word = BitOperations.Log2(rest);

            // Masks cover whole cells, so a line is clear of them if both its ends are.
            var kept = 0 - (found >> word & 1);
            if (word >= plainWords)
            {
                kept &= Kept(word, y) & (Kept(word, y) >> Last | Kept(word + 1, y) << (64 - Last));
            }

            ulong a = left[word] & kept, b = right[word] & kept;
            var sixteens = (a & (a >> 8 | nextLeft << 56)) | (b & (b >> 8 | nextRight << 56));
            shortLines.Set(y, word, Spread(a | b, nextLeft | nextRight, BlockWidth - 8) & BlockStarts);
            longLines.Set(y, word, Spread(sixteens, nextSixteens, BlockWidth - 16) & BlockStarts);
            (nextLeft, nextRight, nextSixteens) = (a, b, sixteens);
        }
    }

    /// <summary>Keeps the filtered chroma edges above T_E, and a bit for each pair that has any.</summary>
    [MethodImpl(Kernel.Hot)]
    private void SumChroma(byte* left, byte* right, ulong busy, int y)
    {
        chromaEdges.Used[y] = 0;
        var sums = stackalloc ushort[32];
        for (; busy != 0; busy &= busy - 1)
        {
            var word = BitOperations.TrailingZeroCount(busy);
            uint any;
            new ChromaEdgeKernel(left + word * 64, right + word * 64, sums, &any).Run(Work.Simd);
            ulong counted = 0;
            for (var kept = any == 0 ? 0 : Kept(word, 2 * y); any != 0; any &= any - 1)
            {
                var pair = BitOperations.TrailingZeroCount(any);
                counted |= (kept >> 2 * pair & 1) << pair;
                chromaSums[(y * words + word) * 32 + pair] = sums[pair];
            }

            chromaEdges.Set(y, word, counted);
        }
    }

    /// <summary>Six rows of blocks hold a single line, five hold two that are 4 rows apart, four 8 and two 16.</summary>
    [MethodImpl(Kernel.Hot)]
    private void MarkLines(int field, int fields, int rows)
    {
        var (shorts, up) = (shortLines, -(nint)words);
        for (var row = 0; row < rows; row++)
        {
            var y = row * fields + field;
            for (var used = shorts.Used[y]; used != 0; used &= used - 1)
            {
                var word = BitOperations.TrailingZeroCount(used);
                ulong here = shorts.At(y, word), starts = longLines.At(y, word);
                var lowest = affected + row / Move * words + word;
                lowest[5 * up] |= starts;
                starts |= row + 4 < rows ? here & shorts.At(y + 4 * fields, word) : 0;
                lowest[4 * up] |= starts;
                starts |= row + 8 < rows ? here & shorts.At(y + 8 * fields, word) : 0;
                lowest[3 * up] |= starts;
                lowest[2 * up] |= starts;
                starts |= row + 16 < rows ? here & shorts.At(y + 16 * fields, word) : 0;
                lowest[up] |= starts;
                lowest[0] |= starts;
            }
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
        for (var used = chromaEdges.Used[y]; used != 0; used &= used - 1)
        {
            var word = BitOperations.TrailingZeroCount(used);
            for (var any = chromaEdges.At(y, word); any != 0; any &= any - 1)
            {
                var pair = word * 32 + BitOperations.TrailingZeroCount(any);
                var (column, sum) = (2 * pair / Move, sign * chromaSums[y * words * 32 + pair]);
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
