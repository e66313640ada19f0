using System.Numerics;
using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// One row of the paper's gradient evaluation and filtering (sections III-A and III-B). With G(n) the step from row
/// n - 1 to row n, its equations 2 and 3 are E_L = K1 G(n) - K2 (K3 G(n-1) + G(n-2) + G(n+1)) and the mirror image, E_R.
/// The paper gives no constants; ours are K1 = 1, K2 = 1/2 and K3 = 2, negative values count as 0, and the five taps
/// are a box. Chroma is in U, V pairs: its G is the mean of the two, and only the even bytes of the results mean anything.
/// </summary>
/// <param name="row">The row below the boundary.</param>
/// <param name="down">The distance to the next row of the same field.</param>
/// <param name="words">The row's length in 64-byte words.</param>
/// <param name="chroma">Whether the row holds U, V pairs.</param>
/// <param name="scratch">Four rows of <see cref="RowRoom"/>: E_L, E_R, and both again, filtered, where a bit is set.</param>
/// <param name="left">Gets a bit for each byte whose filtered E_L is above T_E.</param>
/// <param name="right">The same for E_R.</param>
internal readonly unsafe struct SharpEdgeKernel(
    byte* row, nint down, int words, bool chroma, byte* scratch, ulong* left, ulong* right)
    : IKernel
{
    public const int RowRoom = Frames.PictureFormat.MaxSide + 2 * Kernel.MaxSize;

    /// <summary>T_E, on the sum of five taps: a mean of 10 levels.</summary>
    private const byte Threshold = 5 * 10;

    // The taps reach this far beyond the row.
    private const int Reach = 4;

    public static byte* Filtered(byte* scratch, int side) => scratch + (2 + side) * RowRoom;

    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        byte* edgeL = scratch + Reach, edgeR = edgeL + RowRoom;
        for (var x = -Reach; x < words * 64 + Reach; x++)
        {
            int far = Step(x, -2), near = Step(x, -1), here = Step(x, 0), next = Step(x, 1), beyond = Step(x, 2);
            edgeL[x] = (byte)Math.Max(0, here - near - (far + next + 1) / 2);
            edgeR[x] = (byte)Math.Max(0, here - next - (beyond + near + 1) / 2);
        }

        var tap = chroma ? 2 : 1;
        for (var side = 0; side < 2; side++)
        {
            var bits = side == 0 ? left : right;
            new Span<ulong>(bits, words).Clear();
            for (var x = 0; x < words * 64; x++)
            {
                var edge = edgeL + side * RowRoom + x;
                var sum = Math.Min(255, edge[-2 * tap] + edge[-tap] + edge[0] + edge[tap] + edge[2 * tap]);
                Filtered(scratch, side)[x] = (byte)sum;
                bits[x / 64] |= sum > Threshold ? 1UL << x : 0;
            }
        }
    }

    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        // Copies, since the compiler must assume that a store through a pointer changes a field.
        byte* source = row, edges = scratch + Kernel.MaxSize;
        var (pitch, pairs, length) = (down, chroma, words * 64);

        // Five taps pass T_E only near a pixel that does, so most words need no filtering.
        ulong busy = 0;
        for (var x = -S.Size; x <= length; x += S.Size)
        {
            V a = S.Load(source + x - 3 * pitch), b = S.Load(source + x - 2 * pitch), c = S.Load(source + x - pitch);
            V d = S.Load(source + x), e = S.Load(source + x + pitch), f = S.Load(source + x + 2 * pitch);
            V far = Step<S, V>(a, b, pairs), near = Step<S, V>(b, c, pairs), here = Step<S, V>(c, d, pairs);
            V next = Step<S, V>(d, e, pairs), beyond = Step<S, V>(e, f, pairs);
            var edgeL = S.SubSaturated8(S.SubSaturated8(here, near), S.Average8(far, next));
            var edgeR = S.SubSaturated8(S.SubSaturated8(here, next), S.Average8(beyond, near));
            S.Store(edges + x, edgeL);
            S.Store(edges + RowRoom + x, edgeR);
            var strong = S.Greater8(S.Max8(edgeL, edgeR), S.All8(Threshold / 5));
            busy |= (strong != 0 ? 1UL : 0) << (x >> 6);
            busy |= ((strong & 0xF) != 0 ? 1UL : 0) << ((x - Reach) >> 6);
            busy |= (strong >> (S.Size - Reach) != 0 ? 1UL : 0) << ((x + S.Size) >> 6);
        }

        new Span<ulong>(left, words).Clear();
        new Span<ulong>(right, words).Clear();
        var tap = pairs ? 2 : 1;
        for (busy &= ulong.MaxValue >> (64 - words); busy != 0; busy &= busy - 1)
        {
            var word = BitOperations.TrailingZeroCount(busy);
            for (var x = word * 64; x < word * 64 + 64; x += S.Size)
            {
                left[word] |= Filter<S, V>(edges + x, tap, Filtered(scratch, 0) + x) << x;
                right[word] |= Filter<S, V>(edges + RowRoom + x, tap, Filtered(scratch, 1) + x) << x;
            }
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static ulong Filter<S, V>(byte* edge, int tap, byte* filtered)
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        var sum = S.AddSaturated8(
            S.AddSaturated8(S.AddSaturated8(S.Load(edge - 2 * tap), S.Load(edge - tap)), S.Load(edge)),
            S.AddSaturated8(S.Load(edge + tap), S.Load(edge + 2 * tap)));
        S.Store(filtered, sum);
        return S.Greater8(sum, S.All8(Threshold));
    }

    [MethodImpl(Kernel.Inline)]
    private static V Step<S, V>(V above, V below, bool pairs)
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        var step = S.Distance8(above, below);
        return pairs ? S.Average8(step, S.ShiftRight16(step, 8)) : step;
    }

    [MethodImpl(Kernel.Inline)]
    private int Step(int x, int offset)
    {
        var below = row + x + offset * down;
        var step = Math.Abs(below[0] - below[-down]);
        return chroma ? (step + ((x & 1) == 0 ? Math.Abs(below[1] - below[1 - down]) : 0) + 1) / 2 : step;
    }
}
