using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Framewatch.Analysis;

/// <summary>PLM's sums of strong chroma edges. Few words of a row have any, and the others are not written.</summary>
internal sealed unsafe class ChromaEdges(FrameWork work, int words)
{
    /// <summary>T_CHA, on sums of five taps: a line across the block of 12 levels, seen from both sides.</summary>
    private const int Threshold = 2 * PlmPass.BlockWidth / 2 * 5 * 12;

    private const int Rows = PlmPass.BlockHeight / 2;
    private const int PairsInWord = 32;
    private const int ColumnsInWord = 64 / PlmPass.Move;

    // For each row, a bit for each word that has sums.
    private readonly ulong* used = work.Buffers.Add<ulong>(work.Height / 2 + 1);
    private readonly ushort* sums = work.Buffers.Add<ushort>(words * PairsInWord * (work.Height / 2 + 1));

    // For each column at which a block can start: the sum of its two pairs, over the height of a block.
    private readonly uint* columns = work.Buffers.Add<uint>((words + 1) * ColumnsInWord);

    /// <summary>Keeps the filtered edges above T_E of a band that starts at row <paramref name="y"/> of the chroma.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Add(EdgeBand band, int y, int rows, KeptPixels kept)
    {
        for (var row = 0; row < rows; row++, y += work.Picture.Fields)
        {
            ulong found = 0;
            var pixels = kept.Row(2 * y);
            for (var busy = band.Busy[row] & ulong.MaxValue >> (64 - words); busy != 0; busy &= busy - 1)
            {
                var word = BitOperations.TrailingZeroCount(busy);
                var pairs = sums + (y * words + word) * PairsInWord;
                uint any;
                new ChromaEdgeKernel(band.Edges(row, 0) + word * 64, band.Edges(row, 1) + word * 64, pairs, &any).Run(work.Simd);

                // Sets the word's bit without a branch. Then clears the sums of the pairs whose pixel is masked.
                found |= (ulong)Unsafe.BitCast<bool, byte>(any != 0) << word;
                for (var rest = pixels[word] == ulong.MaxValue ? 0 : any; rest != 0; rest &= rest - 1)
                {
                    var pair = BitOperations.TrailingZeroCount(rest);
                    pairs[pair] *= (ushort)(pixels[word] >> 2 * pair & 1);
                }
            }

            used[y] = found;
        }
    }

    /// <summary>Slides the blocks down a field, adding the rows that enter and taking away those that leave.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Mark(int field, int blockRows, ulong* blocks, int blockPitch)
    {
        var fields = work.Picture.Fields;
        new Span<uint>(columns, words * ColumnsInWord).Clear();
        for (var top = 1 - Rows; top <= 2 * (blockRows - 1); top++)
        {
            Slide((top + Rows - 1) * fields + field, 1);
            if (top < 0)
            {
                continue;
            }

            ulong inBlocks = 0;
            for (var row = top; top % 2 == 0 && row < top + Rows; row++)
            {
                inBlocks |= used[row * fields + field];
            }

            // A block reaches into the next word, so the word before each used one is tested too.
            for (inBlocks |= inBlocks >> 1; inBlocks != 0; inBlocks &= inBlocks - 1)
            {
                var word = BitOperations.TrailingZeroCount(inBlocks);
                blocks[top / 2 * blockPitch + word] |= Strong(columns + word * ColumnsInWord);
            }

            // The largest uint is -1 in wrapping arithmetic, so this subtracts the row.
            Slide(top * fields + field, uint.MaxValue);
        }
    }

    /// <summary>Every fourth bit: whether the block that starts at each column of a word passes the threshold.</summary>
    [MethodImpl(Kernel.Inline)]
    private static ulong Strong(uint* first)
    {
        ulong bits = 0;
        var here = Fours(first);
        for (var x = 0; x < 64; x += 16)
        {
            var next = Fours(first += 4);
            var strong = Vector128.GreaterThan((here + next).AsInt32(), Vector128.Create(Threshold));
            bits |= (ulong)strong.AsByte().ExtractMostSignificantBits() << x;
            here = next;
        }

        return bits;
    }

    [MethodImpl(Kernel.Inline)]
    private static Vector128<uint> Fours(uint* first) =>
        Vector128.Load(first) + Vector128.Load(first + 1) + (Vector128.Load(first + 2) + Vector128.Load(first + 3));

    [MethodImpl(Kernel.Inline)]
    private void Slide(int y, uint sign)
    {
        for (var rest = used[y]; rest != 0; rest &= rest - 1)
        {
            var word = BitOperations.TrailingZeroCount(rest);
            var from = (Vector128<uint>*)(sums + (y * words + word) * PairsInWord);
            var to = (Vector128<uint>*)(columns + word * ColumnsInWord);
            for (var i = 0; i < ColumnsInWord / 4; i++)
            {
                // Each 32-bit element holds the sums of two neighbouring pairs.
                to[i] += ((from[i] & Vector128.Create(0xFFFFu)) + (from[i] >> 16)) * sign;
            }
        }
    }
}
