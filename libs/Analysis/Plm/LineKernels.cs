using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// Finds the blocks of one row that hold a line. Blocks start at every fourth pixel, so each has four bits of the result:
/// the lowest says that 8 strong pixels of one side are connected within it, and the next that 16 are.
/// </summary>
/// <param name="left">A bit for each strong pixel of E_L. Rows follow each other, with a word of zeros after each.</param>
/// <param name="right">The same for E_R.</param>
/// <param name="words">How many there are: whole vectors.</param>
/// <param name="lines">Gets the result.</param>
internal readonly unsafe struct LineKernel(ulong* left, ulong* right, int words, ulong* lines) : IKernel
{
    public const ulong BlockStarts = 0x1111_1111_1111_1111;

    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        new Span<ulong>(lines, words).Clear();
        for (var x = 0; x < words * 64; x += PlmPass.Move)
        {
            var longest = Math.Max(Longest(left, x), Longest(right, x));
            lines[x / 64] |= (longest >= 16 ? 3UL : longest >= 8 ? 1UL : 0) << x;
        }
    }

    // An element holds the pixels of all blocks that start in its lower half.
    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        for (nint word = 0; word < words; word += S.Size / 8)
        {
            var lower = Blocks<S, V>(S.Load(left + word), S.Load(right + word));
            var upper = Blocks<S, V>(S.Load((uint*)(left + word) + 1), S.Load((uint*)(right + word) + 1));
            S.Store(lines + word, S.Select(S.All64(uint.MaxValue), lower, S.ShiftLeft64(upper, 32)));
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static int Longest(ulong* bits, int x)
    {
        // ANDing the block's 32 bits with themselves shifted by one shortens every run by one, until the longest is gone.
        var length = 0;
        for (var block = (uint)(*(ulong*)((byte*)bits + x / 8) >> x % 8); block != 0; block &= block >> 1)
        {
            length++;
        }

        return length;
    }

    [MethodImpl(Kernel.Inline)]
    private static V Blocks<S, V>(V left, V right)
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        V a = Eights<S, V>(left), b = Eights<S, V>(right), eights = S.Or(a, b);
        var sixteens = S.Or(S.And(a, S.ShiftRight64(a, 8)), S.And(b, S.ShiftRight64(b, 8)));

        // A short line may start up to 24 pixels into a block, and a long one up to 16.
        var near = Both<S, V>(AnyOfFour<S, V>(eights), AnyOfFour<S, V>(sixteens));
        near = S.Or(near, S.ShiftRight64(near, 4));
        var furthest = Both<S, V>(S.Or(S.ShiftRight64(near, 16), S.ShiftRight64(eights, 24)), S.ShiftRight64(sixteens, 16));
        return S.Or(S.Or(near, S.ShiftRight64(near, 8)), furthest);
    }

    /// <summary>The bits at which eight set ones start.</summary>
    [MethodImpl(Kernel.Inline)]
    private static V Eights<S, V>(V bits)
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        bits = S.And(bits, S.ShiftRight64(bits, 1));
        bits = S.And(bits, S.ShiftRight64(bits, 2));
        return S.And(bits, S.ShiftRight64(bits, 4));
    }

    [MethodImpl(Kernel.Inline)]
    private static V AnyOfFour<S, V>(V bits)
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        bits = S.Or(bits, S.ShiftRight64(bits, 1));
        return S.Or(bits, S.ShiftRight64(bits, 2));
    }

    [MethodImpl(Kernel.Inline)]
    private static V Both<S, V>(V shorts, V longs)
        where S : struct, ISimd<V>
        where V : unmanaged => S.Or(S.And(shorts, S.All64(BlockStarts)), S.ShiftLeft64(S.And(longs, S.All64(BlockStarts)), 1));
}

/// <summary>
/// Marks the blocks that hold the lines of four rows. Six rows of blocks hold a long line, five hold two short ones that are
/// 4 rows apart, four 8 and two 16. Only the lowest of each block's four bits means anything.
/// </summary>
/// <param name="lines">The first row from <see cref="LineKernel"/>; 16 more are read beyond the four.</param>
/// <param name="words">The length of a row of lines.</param>
/// <param name="lowest">The row of blocks that starts at the first row. It is overwritten, and those above are added to.</param>
/// <param name="pitch">The length of a row of blocks: whole vectors.</param>
internal readonly unsafe struct PairedLineKernel(ulong* lines, nint words, ulong* lowest, nint pitch) : IKernel
{
    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        ReadOnlySpan<int> gaps = [4, 8, 16];
        new Span<ulong>(lowest, (int)words).Clear();
        for (var i = 0; i < PlmPass.Move * words; i++)
        {
            Mark(i % words, lines[i] >> 1, 0);
            foreach (var gap in gaps)
            {
                Mark(i % words, lines[i] & lines[i + gap * words], gap);
            }
        }
    }

    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        nint down = words, up = -pitch;
        for (nint word = 0; word < down; word += S.Size / 8)
        {
            V any = default, four = default, eight = default, sixteen = default;
            for (ulong* row = lines + word, end = row + PlmPass.Move * down; row < end; row += down)
            {
                var here = S.Load(row);
                any = S.Or(any, here);
                four = S.Or(four, S.And(here, S.Load(row + 4 * down)));
                eight = S.Or(eight, S.And(here, S.Load(row + 8 * down)));
                sixteen = S.Or(sixteen, S.And(here, S.Load(row + 16 * down)));
            }

            var blocks = lowest + word;
            var marks = S.ShiftRight64(any, 1);
            Mark<S, V>(blocks + 5 * up, marks);
            Mark<S, V>(blocks + 4 * up, marks = S.Or(marks, four));
            Mark<S, V>(blocks + 3 * up, marks = S.Or(marks, eight));
            Mark<S, V>(blocks + 2 * up, marks);
            Mark<S, V>(blocks + up, marks = S.Or(marks, sixteen));
            S.Store(blocks, marks);
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static void Mark<S, V>(ulong* blocks, V marks)
        where S : struct, ISimd<V>
        where V : unmanaged => S.Store(blocks, S.Or(S.Load(blocks), marks));

    private void Mark(nint word, ulong marks, int gap)
    {
        for (var row = 0; row < (PlmPass.BlockHeight - gap) / PlmPass.Move; row++)
        {
            lowest[word - row * pitch] |= marks;
        }
    }
}
