using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// A band of rows of the paper's gradient evaluation (section III-A). With G(n) the step from row n - 1 to row n, its
/// equations 2 and 3 are E_L = K1 G(n) - K2 (K3 G(n-1) + G(n-2) + G(n+1)) and the mirror image, E_R. The paper gives no
/// constants; ours are K1 = 1, K2 = 1/2 and K3 = 2, and negative values count as 0. Chroma is in U, V pairs: its G is
/// the mean of the two, and only the even bytes of the results mean anything.
/// </summary>
/// <param name="top">The row below the first boundary.</param>
/// <param name="down">The distance to the next row of the same field.</param>
/// <param name="rows">At most <see cref="EdgeBand.Rows"/>.</param>
/// <param name="chroma">Whether the rows hold U, V pairs.</param>
/// <param name="band">Gets E_L and E_R, and the words that are worth filtering.</param>
internal readonly unsafe struct SharpEdgeKernel(byte* top, nint down, int rows, bool chroma, EdgeBand band) : IKernel
{
    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        for (var row = 0; row < rows; row++)
        {
            band.Busy[row] = ulong.MaxValue;
            for (var x = -EdgeBand.Reach; x < band.Words * 64 + EdgeBand.Reach; x++)
            {
                int far = Step(x, row - 2), near = Step(x, row - 1), here = Step(x, row);
                int next = Step(x, row + 1), beyond = Step(x, row + 2);
                band.Edges(row, 0)[x] = (byte)Math.Max(0, here - near - (far + next + 1) / 2);
                band.Edges(row, 1)[x] = (byte)Math.Max(0, here - next - (beyond + near + 1) / 2);
            }
        }
    }

    [MethodImpl(Kernel.Inline)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        if (chroma)
        {
            Walk<S, V, ushort>();
        }
        else
        {
            Walk<S, V, byte>();
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static V Step<S, V, TSample>(V above, V below)
        where S : struct, ISimd<V>
        where V : unmanaged
        where TSample : unmanaged
    {
        var step = S.Distance8(above, below);
        return sizeof(TSample) == 2 ? S.Average8(step, S.ShiftRight16(step, 8)) : step;
    }

    /// <summary>
    /// Walks down each column, so that a step is taken once and not five times. It also marks the words worth filtering,
    /// by two cheap tests. Five taps of chroma can pass T_E only if one passes a fifth of it. And a line of luma is at least
    /// eight pixels long, so it is enough to filter every eighth.
    /// </summary>
    [MethodImpl(Kernel.Hot)]
    private void Walk<S, V, TSample>()
        where S : struct, ISimd<V>
        where V : unmanaged
        where TSample : unmanaged
    {
        // Copies, since the compiler must assume that a store through a pointer changes a field.
        var pitch = down;
        var length = band.Words * 64;
        var side = (nint)band.Pitch;
        ulong* first = band.Busy, end = first + rows;
        new Span<ulong>(first, EdgeBand.Rows).Clear();

        // A vector starts at pixel 4, so its bytes 1 to 5 are the taps of pixel 7. Capped, they add up within a byte.
        var taps = S.All64((EdgeBand.Threshold + 1UL) * 0x0000_0101_0101_0100);
        var limit = S.All8(sizeof(TSample) == 2 ? (byte)(EdgeBand.Threshold / 5) : EdgeBand.Threshold);
        for (var x = EdgeBand.Reach - S.Size; x < length; x += S.Size)
        {
            byte* source = top + x, edges = band.Edges(0, 0) + x;
            V b = S.Load(source - 2 * pitch), c = S.Load(source - pitch), d = S.Load(source), last = S.Load(source += pitch);
            V far = Step<S, V, TSample>(S.Load(source - 4 * pitch), b), near = Step<S, V, TSample>(b, c);
            V here = Step<S, V, TSample>(c, d), next = Step<S, V, TSample>(d, last);
            var word = x >> 6;
            for (var busy = first; busy < end; busy++, edges += 2 * side)
            {
                var below = S.Load(source += pitch);
                Cache.Fetch(source + 2 * Cache.Line);
                var beyond = Step<S, V, TSample>(last, below);
                var edgeL = S.SubSaturated8(S.SubSaturated8(here, near), S.Average8(far, next));
                var edgeR = S.SubSaturated8(S.SubSaturated8(here, next), S.Average8(beyond, near));
                S.Store(edges, edgeL);
                S.Store(edges + side, edgeR);
                var either = S.Max8(edgeL, edgeR);
                var strong = S.Greater8(sizeof(TSample) == 2 ? either : S.SumDistances8(S.Min8(either, taps), default), limit);

                // Sets the word's bit without a branch.
                *busy |= (ulong)Unsafe.BitCast<bool, byte>(strong != 0) << word;
                far = near;
                near = here;
                here = next;
                next = beyond;
                last = below;
            }
        }

        for (var busy = first; sizeof(TSample) == 2 && busy < end; busy++)
        {
            // Vectors start before their words, so a strong sample may belong to the next word.
            *busy |= ulong.RotateLeft(*busy, 1);
        }
    }

    [MethodImpl(Kernel.Inline)]
    private int Step(int x, int row)
    {
        var below = top + x + row * down;
        var step = Math.Abs(below[0] - below[-down]);
        return chroma ? (step + ((x & 1) == 0 ? Math.Abs(below[1] - below[1 - down]) : 0) + 1) / 2 : step;
    }
}

/// <summary>E_L and E_R of a few rows, in memory that the first-level cache holds.</summary>
internal readonly unsafe struct EdgeBand(byte* memory, int words)
{
    public const int Rows = 8;

    /// <summary>T_E, on the sum of five taps: a mean of 10 levels.</summary>
    public const byte Threshold = 5 * 10;

    /// <summary>The taps reach this far beyond a row.</summary>
    public const int Reach = 4;

    /// <summary>The length of a row in 64-byte words.</summary>
    public int Words => words;

    public int Pitch => (words + 1) * 64;

    /// <summary>For each row, a bit for each word: set at least wherever filtering would find something.</summary>
    public ulong* Busy => (ulong*)memory;

    public static int Bytes(int words) => 2 * Rows * (words + 1) * 64 + 3 * Kernel.MaxSize;

    /// <summary>Side 0 is E_L and side 1 is E_R.</summary>
    [MethodImpl(Kernel.Inline)]
    public byte* Edges(int row, int side) => memory + 2 * Kernel.MaxSize - Reach + (2 * row + side) * Pitch;
}
