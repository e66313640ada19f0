using System.Numerics;
using System.Runtime.CompilerServices;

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

    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        for (var first = 0; first < Side * Side; first += Math.Min(Side, S.Size / 2))
        {
            var at = corner + first / Side * stride + first % Side;
            var centre = Slope<S, V>(at);
            var sobel = S.Abs16(S.Add16(S.Add16(Slope<S, V>(at - across), Slope<S, V>(at + across)), S.Add16(centre, centre)));
            var differs = S.Min16(S.Abs16(S.Sub16(sobel, S.All16(response))), S.All16(1));

            // Two bits to a pixel, and only the cell's own pixels.
            var hits = (uint)S.Greater8(S.All16(1), differs);
            if (hits != 0)
            {
                *found = first + BitOperations.TrailingZeroCount(hits) / 2;
                return;
            }
        }

        *found = -1;
    }

    [MethodImpl(Kernel.Inline)]
    private V Slope<S, V>(byte* at)
        where S : struct, ISimd<V>
        where V : unmanaged => S.Sub16(S.LoadWidened(at + along), S.LoadWidened(at - along));
}
