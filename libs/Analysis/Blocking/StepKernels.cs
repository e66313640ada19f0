using System.Numerics;
using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// How much a step looks like the border of a coded block: its height less the two steps on either side. Coarse coding
/// leaves small, lone steps; tall ones belong to the picture, so the result falls to 0 at a height of 64.
/// </summary>
internal static unsafe class LoneStep
{
    private const int Cap = 16;
    private const int Tallest = 63;

    [MethodImpl(Kernel.Inline)]
    public static int At(byte* after, nint step)
    {
        int a = after[-3 * step], b = after[-2 * step], c = after[-step], d = after[0], e = after[step], f = after[2 * step];
        var height = Math.Abs(d - c);
        var lone = height - Math.Abs(b - a) - Math.Abs(c - b) - Math.Abs(e - d) - Math.Abs(f - e);
        return Math.Clamp(Math.Min(lone, (Tallest - height + 1) / 2), 0, Cap);
    }

    [MethodImpl(Kernel.Inline)]
    public static V At<S, V>(byte* after, nint step)
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        V a = S.Load(after - 3 * step), b = S.Load(after - 2 * step), c = S.Load(after - step);
        V d = S.Load(after), e = S.Load(after + step), f = S.Load(after + 2 * step);
        return Of<S, V>(S.Distance8(a, b), S.Distance8(b, c), S.Distance8(c, d), S.Distance8(d, e), S.Distance8(e, f));
    }

    [MethodImpl(Kernel.Inline)]
    public static V Of<S, V>(V far, V near, V height, V next, V beyond)
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        var around = S.AddSaturated8(S.AddSaturated8(far, near), S.AddSaturated8(next, beyond));
        var limit = S.Min8(S.Average8(S.SubSaturated8(S.All8(Tallest), height), default), S.All8(Cap));
        return S.Min8(S.SubSaturated8(height, around), limit);
    }
}

/// <summary>Adds <see cref="LoneStep"/> along the chosen windows of a row to the sums of the even and the odd columns.</summary>
internal readonly unsafe struct ColumnStepsKernel(byte* row, ulong windows, nint step, ushort* even, ushort* odd) : IKernel
{
    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        for (var rest = windows; rest != 0; rest &= rest - 1)
        {
            for (int x = BitOperations.TrailingZeroCount(rest) * Region.WindowWidth, end = x + Region.WindowWidth; x < end; x++)
            {
                (x % 2 == 0 ? even : odd)[x / 2] += (ushort)LoneStep.At(row + x, step);
            }
        }
    }

    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        byte* pixels = row, evens = (byte*)even, odds = (byte*)odd;
        var distance = step;
        for (var rest = windows; rest != 0; rest &= rest - 1)
        {
            nint first = BitOperations.TrailingZeroCount(rest) * Region.WindowWidth;
            for (var x = first; x < first + Region.WindowWidth; x += S.Size)
            {
                var steps = LoneStep.At<S, V>(pixels + x, distance);
                S.Store(evens + x, S.Add16(S.Load(evens + x), S.And(steps, S.All16(0xFF))));
                S.Store(odds + x, S.Add16(S.Load(odds + x), S.ShiftRight16(steps, 8)));
            }
        }
    }
}

/// <summary>Sums <see cref="LoneStep"/> over windows at the given offsets: one sum for each row.</summary>
internal readonly unsafe struct RowStepsKernel(byte* top, nint stride, int rows, int* offsets, int windows, nint step, int* sums)
    : IKernel
{
    public const int MostRows = 64;

    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        for (var y = 0; y < rows; y++)
        {
            sums[y] = 0;
            for (var i = 0; i < windows * Region.WindowWidth; i++)
            {
                sums[y] += LoneStep.At(top + y * stride + offsets[i / Region.WindowWidth] + i % Region.WindowWidth, step);
            }
        }
    }

    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        // Down each column, so that a difference is taken once and not five times.
        var memory = stackalloc V[MostRows + 1];

        // Rounds the address up to a whole vector.
        var totals = (V*)(((nint)memory + S.Size - 1) & -S.Size);
        nint down = step, apart = step / stride;
        for (var x = 0; x < windows * Region.WindowWidth; x += S.Size)
        {
            var column = top + offsets[x / Region.WindowWidth] + x % Region.WindowWidth;
            for (nint phase = 0; phase < apart; phase++, column += stride)
            {
                V b = S.Load(column - 2 * down), c = S.Load(column - down), d = S.Load(column), last = S.Load(column + down);
                V far = S.Distance8(S.Load(column - 3 * down), b), near = S.Distance8(b, c);
                V height = S.Distance8(c, d), next = S.Distance8(d, last);
                var source = column + down;
                for (V* total = totals + phase, end = totals + rows; total < end; total += apart)
                {
                    var below = S.Load(source += down);
                    var beyond = S.Distance8(last, below);
                    *total = S.Add16(*total, S.SumDistances8(LoneStep.Of<S, V>(far, near, height, next, beyond), default));
                    far = near;
                    near = height;
                    height = next;
                    next = beyond;
                    last = below;
                }
            }
        }

        for (var y = 0; y < rows; y++)
        {
            var words = S.SumLanes16(totals[y]);
            sums[y] = words[0] + words[4];
        }
    }
}
