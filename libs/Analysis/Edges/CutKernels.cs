using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Framewatch.Analysis;

/// <summary>Finds the first pixel of a cell, row by row, whose Sobel response has a given size; -1 if none has.</summary>
internal readonly unsafe struct LocateKernel(byte* corner, nint stride, nint along, nint across, int response, int* found)
    : IKernel
{
    private const int Side = Region.CellSide;

    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        for (*found = 0; *found < Side * Side; ++*found)
        {
            byte* ahead = corner + *found / Side * stride + *found % Side + along, behind = ahead - 2 * along;
            if (Math.Abs(ahead[-across] - behind[-across] + 2 * (*ahead - *behind) + ahead[across] - behind[across]) == response)
            {
                return;
            }
        }

        *found = -1;
    }

    // A row of a cell fills 256 bits.
    [MethodImpl(Kernel.Inline)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged => *found = S.Size > 32 ? Find<Simd256, Vector256<byte>>() : Find<S, V>();

    [MethodImpl(Kernel.Inline)]
    private static V Slope<S, V>(byte* ahead, byte* behind)
        where S : struct, ISimd<V>
        where V : unmanaged => S.Sub16(S.LoadWidened(ahead), S.LoadWidened(behind));

    [MethodImpl(Kernel.Hot)]
    private int Find<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        nint down = stride, aside = across;
        var wanted = S.All16(response);
        byte* ahead = corner + along, behind = corner - along;
        for (var first = 0; first < Side * Side; first += Side, ahead += down, behind += down)
        {
            for (var x = 0; x < Side; x += S.Size / 2)
            {
                V centre = Slope<S, V>(ahead + x, behind + x), before = Slope<S, V>(ahead + x - aside, behind + x - aside);
                var sides = S.Add16(before, Slope<S, V>(ahead + x + aside, behind + x + aside));

                // The XOR is 0, and so below 1, only where the response equals the wanted one.
                var hits = S.Greater16(S.All16(1), S.Xor(S.Abs16(S.Add16(sides, S.Add16(centre, centre))), wanted));
                if (hits != 0)
                {
                    return first + x + BitOperations.TrailingZeroCount(hits);
                }
            }
        }

        return -1;
    }
}

/// <summary>The samples across an edge, smoothed along it by [1, 2, 1].</summary>
internal readonly unsafe struct CutKernel(byte* first, nint along, nint across, int count, short* cut) : IKernel
{
    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        nint step = along, aside = across;
        var sample = first;
        for (short* next = cut, end = cut + count; next < end; next++, sample += step)
        {
            *next = (short)(sample[-aside] + 2 * sample[0] + sample[aside]);
        }
    }

    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        if (along != 1)
        {
            Scalar();
            return;
        }

        for (var i = 0; i < count; i += S.Size / 2)
        {
            V centre = S.LoadWidened(first + i), above = S.LoadWidened(first + i - across);
            S.Store(cut + i, S.Add16(S.Add16(centre, centre), S.Add16(above, S.LoadWidened(first + i + across))));
        }
    }
}
