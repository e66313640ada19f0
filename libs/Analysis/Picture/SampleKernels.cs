using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>Turns a row of 10-bit or full-range samples into 8-bit, limited-range ones.</summary>
internal readonly unsafe struct NarrowKernel(byte* source, byte* target, int count, bool tenBit, bool fullRange) : IKernel
{
    // 220/256 is the nearest to 219/255 that keeps 255 at 235.
    private const int RangeScale = 220;
    private const int RangeOffset = 16 * 256 + 128;

    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        for (var x = 0; x < count; x++)
        {
            var value = tenBit ? (Math.Min((int)((ushort*)source)[x], 1020) + 2) >> 2 : source[x];
            target[x] = (byte)(fullRange ? (value * RangeScale + RangeOffset) >> 8 : value);
        }
    }

    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        for (var x = 0; x < count; x += S.Size / 2)
        {
            var value = tenBit
                ? S.ShiftRight16(S.Add16(S.Min16(S.Load(source + 2 * x), S.All16(1020)), S.All16(2)), 2)
                : S.LoadWidened(source + x);
            if (fullRange)
            {
                value = S.ShiftRight16(S.Add16(S.Multiply16(value, S.All16(RangeScale)), S.All16(RangeOffset)), 8);
            }

            S.StoreNarrowed(target + x, value);
        }
    }
}

/// <summary>Interleaves a row of U and a row of V into pairs, taking every sample or every second one.</summary>
internal readonly unsafe struct PairKernel(byte* u, byte* v, byte* target, int pairs, int step) : IKernel
{
    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        for (var x = 0; x < pairs; x++)
        {
            target[2 * x] = u[x * step];
            target[2 * x + 1] = v[x * step];
        }
    }

    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        for (var x = 0; x < pairs; x += S.Size / 2)
        {
            var low = step == 1 ? S.LoadWidened(u + x) : S.And(S.Load(u + 2 * x), S.All16(0xFF));
            var high = step == 1 ? S.LoadWidened(v + x) : S.Load(v + 2 * x);
            S.Store(target + 2 * x, S.Or(low, S.ShiftLeft16(high, 8)));
        }
    }
}
