using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Framewatch.Analysis;

/// <summary>Counts the words above a limit, among fewer than half a million.</summary>
internal readonly unsafe struct CountKernel(ushort* values, int length, int limit, int* count) : IKernel
{
    [MethodImpl(Kernel.Hot)]
    public void Scalar() => *count = From(0);

    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        V limits = S.All16(limit), ones = S.All16(1), first = default, second = default;
        var at = values;
        for (var last = values + length - S.Size; at <= last; at += S.Size)
        {
            // The saturated difference is 0 up to the limit, so its minimum with 1 counts the word.
            first = S.Add16(first, S.Min16(S.SubSaturated16(S.Load(at), limits), ones));
            second = S.Add16(second, S.Min16(S.SubSaturated16(S.Load(at + S.Size / 2), limits), ones));
        }

        var (low, high) = Vector128.Widen(S.SumLanes16(S.Add16(first, second)));
        *count = (int)Vector128.Sum(low + high) + From((int)(at - values));
    }

    [MethodImpl(Kernel.Inline)]
    private int From(int first)
    {
        var above = 0;
        for (var i = first; i < length; i++)
        {
            // The sign bit is 1 for a value above the limit.
            above += (limit - values[i]) >>> 31;
        }

        return above;
    }
}
