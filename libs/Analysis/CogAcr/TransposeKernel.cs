using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Framewatch.Analysis;

/// <summary>Turns 16 columns into 16 rows, so that columns are filtered by the same kernels as rows.</summary>
internal readonly unsafe struct TransposeKernel(byte* source, nint sourceStride, int rows, byte* target, nint targetStride)
    : IKernel
{
    public const int Side = 16;

    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        for (var y = 0; y < rows; y++)
        {
            for (var x = 0; x < Side; x++)
            {
                target[x * targetStride + y] = source[y * sourceStride + x];
            }
        }
    }

    // Each lane transposes a block of its own. Narrower vectors finish, so that no block lies wholly past the rows.
    [MethodImpl(Kernel.Inline)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        var y = Blocks<S, V>(0);
        y = S.Size > 32 && y < rows ? Blocks<Simd256, Vector256<byte>>(y) : y;
        _ = S.Size > 16 && y < rows ? Blocks<Simd128, Vector128<byte>>(y) : y;
    }

    /// <summary>Two of the four rounds of perfect shuffle that transpose a block, on the four rows that they mix.</summary>
    [MethodImpl(Kernel.Inline)]
    private static void Shuffle<S, V>(V a, V b, V c, V d, byte* to, nint step)
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        V acLow = S.ZipLow8(a, c), acHigh = S.ZipHigh8(a, c), bdLow = S.ZipLow8(b, d), bdHigh = S.ZipHigh8(b, d);
        S.Store(to, S.ZipLow8(acLow, bdLow));
        S.Store(to + step, S.ZipHigh8(acLow, bdLow));
        S.Store(to + 2 * step, S.ZipLow8(acHigh, bdHigh));
        S.Store(to + 3 * step, S.ZipHigh8(acHigh, bdHigh));
    }

    /// <summary>Transposes from a row on, and returns the row at which it stopped.</summary>
    [SkipLocalsInit]
    [MethodImpl(Kernel.Hot)]
    private int Blocks<S, V>(int y)
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        nint down = sourceStride, across = targetStride, block = Side * down;
        var memory = stackalloc V[Side + 1];

        // Rounds the address up to a whole vector.
        var half = (V*)(((nint)memory + S.Size - 1) & -S.Size);
        for (; y + S.Size - Side < rows; y += S.Size)
        {
            var from = source + y * down;
            for (var to = half; to < half + Side; to += 4, from += down)
            {
                Shuffle<S, V>(
                    S.LoadLanes(from, block), S.LoadLanes(from + 4 * down, block), S.LoadLanes(from + 8 * down, block),
                    S.LoadLanes(from + 12 * down, block), (byte*)to, S.Size);
            }

            var column = target + y;
            for (var at = half; at < half + 4; at++, column += 4 * across)
            {
                Shuffle<S, V>(at[0], at[4], at[8], at[12], column, across);
            }
        }

        return y;
    }
}
