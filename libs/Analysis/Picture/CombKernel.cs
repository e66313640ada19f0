using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// Counts the combed 8x8 blocks along one row: those whose neighbouring rows differ far more than rows two apart,
/// which only woven fields in motion do. Noise makes the two equal, and real detail favours the neighbours.
/// </summary>
internal readonly unsafe struct CombKernel(byte* top, nint stride, int blocks, int* combed) : IKernel
{
    public const int Side = 8;

    // Three grey levels a sample, to stay clear of coding noise.
    private const int Floor = 3 * Side * Side;

    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        *combed = 0;
        for (var block = 0; block < blocks; block++)
        {
            var (near, far) = (0, 0);
            for (var i = 0; i < Side * Side; i++)
            {
                var sample = top + i / Side * stride + block * Side + i % Side;
                near += Math.Abs(sample[0] - sample[stride]);
                far += Math.Abs(sample[0] - sample[2 * stride]);
            }

            *combed += near > far + far / 2 + Floor ? 1 : 0;
        }
    }

    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        *combed = 0;
        for (var x = 0; x < blocks * Side; x += S.Size)
        {
            V near = default, far = default, first = S.Load(top + x), second = S.Load(top + stride + x);

            // This is the first to read the frame, so it fetches the rows of the next call.
            Cache.FetchForLater(top + Region.CellSide * stride + x);
            Cache.FetchForLater(top + (Region.CellSide + 1) * stride + x);
            for (var y = 0; y < Side; y++)
            {
                var third = S.Load(top + (y + 2) * stride + x);
                Cache.FetchForLater(top + (Region.CellSide + y + 2) * stride + x);
                near = S.Add16(near, S.SumDistances8(first, second));
                far = S.Add16(far, S.SumDistances8(first, third));
                first = second;
                second = third;
            }

            var excess = S.SubSaturated16(near, S.Add16(S.Add16(far, S.ShiftRight16(far, 1)), S.All16(Floor)));
            var bits = S.Greater8(S.Min16(excess, S.All16(1)), default);

            // The last vector may pass the end of the row, and those bits are masked off.
            var left = blocks * Side - x;
            *combed += (int)ulong.PopCount(left < 64 ? bits & ((1UL << left) - 1) : bits);
        }
    }
}
