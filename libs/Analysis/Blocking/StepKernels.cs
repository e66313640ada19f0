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
        var height = S.Distance8(c, d);
        var around = S.AddSaturated8(
            S.AddSaturated8(S.Distance8(a, b), S.Distance8(b, c)), S.AddSaturated8(S.Distance8(d, e), S.Distance8(e, f)));
        var limit = S.Min8(S.Average8(S.SubSaturated8(S.All8(Tallest), height), default), S.All8(Cap));
        return S.Min8(S.SubSaturated8(height, around), limit);
    }
}

/// <summary>Sums <see cref="LoneStep"/> over windows at the given offsets: one sum for each of a window's 64 columns.</summary>
internal readonly unsafe struct ColumnStepsKernel(byte* origin, int* offsets, int windows, nint step, int* sums) : IKernel
{
    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        for (var x = 0; x < Region.WindowWidth; x++)
        {
            sums[x] = 0;
            for (var i = 0; i < windows; i++)
            {
                sums[x] += LoneStep.At(origin + offsets[i] + x, step);
            }
        }
    }

    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        var words = stackalloc ushort[Kernel.MaxSize];
        for (var x = 0; x < Region.WindowWidth; x += S.Size)
        {
            V even = default, odd = default;
            for (var i = 0; i < windows; i++)
            {
                var steps = LoneStep.At<S, V>(origin + offsets[i] + x, step);
                even = S.Add16(even, S.And(steps, S.All16(0xFF)));
                odd = S.Add16(odd, S.ShiftRight16(steps, 8));
            }

            S.Store(words, even);
            S.Store(words + S.Size / 2, odd);
            for (var i = 0; i < S.Size / 2; i++)
            {
                sums[x + 2 * i] = words[i];
                sums[x + 2 * i + 1] = words[S.Size / 2 + i];
            }
        }
    }
}

/// <summary>Sums <see cref="LoneStep"/> over windows at the given offsets: one sum for each row.</summary>
internal readonly unsafe struct RowStepsKernel(byte* top, nint stride, int rows, int* offsets, int windows, nint step, int* sums)
    : IKernel
{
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
        for (var y = 0; y < rows; y++)
        {
            V sum = default;
            for (var i = 0; i < windows; i++)
            {
                for (var x = 0; x < Region.WindowWidth; x += S.Size)
                {
                    sum = S.Add16(sum, S.SumDistances8(LoneStep.At<S, V>(top + y * stride + offsets[i] + x, step), default));
                }
            }

            var words = S.SumLanes16(sum);
            sums[y] = words[0] + words[4];
        }
    }
}
