using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>Adds the sum of (a - b)² over one row of samples, which are bytes, or words if <paramref name="wide"/>.</summary>
internal readonly unsafe struct SquaredErrorKernel(byte* a, byte* b, int samples, bool wide, long* sum) : IKernel
{
    public void Scalar() => From(0);

    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        // A quarter of the longest row's 10-bit errors fits in 32 bits.
        var bytes = wide ? 2 * samples : samples;
        var at = 0;
        var squares = default(V);
        for (; at + S.Size <= bytes; at += S.Size)
        {
            V x = S.Load(a + at), y = S.Load(b + at);
            squares = S.Add32(
                squares, wide ? S.MultiplyAdd16(S.Sub16(x, y), S.Sub16(x, y)) : Lanes<S, V>.Squares8(S.Distance8(x, y)));
        }

        *sum += Elements.Total<S, V>(squares);
        From(wide ? at / 2 : at);
    }

    [MethodImpl(Kernel.Hot)]
    private void From(int first)
    {
        for (var i = first; i < samples; i++)
        {
            var error = wide ? ((ushort*)a)[i] - ((ushort*)b)[i] : a[i] - b[i];
            *sum += (long)error * error;
        }
    }
}

/// <summary>The sum of |a - b| over bytes that fill whole vectors of every width.</summary>
internal readonly unsafe struct DistanceKernel(byte* a, byte* b, int bytes, long* sum) : IKernel
{
    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        *sum = 0;
        for (var i = 0; i < bytes; i++)
        {
            *sum += Math.Abs(a[i] - b[i]);
        }
    }

    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        V distances = default;
        for (var at = 0; at < bytes; at += S.Size)
        {
            distances = S.Add32(distances, S.SumDistances8(S.Load(a + at), S.Load(b + at)));
        }

        *sum = Elements.Total<S, V>(distances);
    }
}

internal static unsafe class Elements
{
    /// <summary>The sum of a vector's signed 32-bit elements.</summary>
    [MethodImpl(Kernel.Inline)]
    public static long Total<S, V>(V vector)
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        var total = 0L;
        for (var i = 0; i < S.Size / sizeof(int); i++)
        {
            total += ((int*)&vector)[i];
        }

        return total;
    }
}
