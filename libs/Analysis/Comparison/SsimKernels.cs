using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

// These kernels work in floats. Each does the same operations in the same order at every width, and none is fused, so
// all widths agree to the bit.

/// <summary>
/// Writes four rows, <paramref name="stride"/> apart, whose local means SSIM needs: x, y, x² + y² and xy. Samples are
/// taken about <paramref name="middle"/>, which keeps the variances accurate.
/// </summary>
internal readonly unsafe struct MomentKernel(byte* a, byte* b, int samples, bool wide, float middle, float* rows, int stride)
    : IKernel
{
    public const int Rows = 4;

    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        for (var i = 0; i < samples; i++)
        {
            float x = (wide ? ((ushort*)a)[i] : a[i]) - middle, y = (wide ? ((ushort*)b)[i] : b[i]) - middle;
            rows[i] = x;
            rows[stride + i] = y;
            rows[(2 * stride) + i] = (x * x) + (y * y);
            rows[(3 * stride) + i] = x * y;
        }
    }

    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        var centre = S.AllFloats(middle);
        for (var i = 0; i < samples; i += S.Size / sizeof(float))
        {
            var x = S.SubFloats(wide ? S.LoadFloats16((ushort*)a + i) : S.LoadFloats8(a + i), centre);
            var y = S.SubFloats(wide ? S.LoadFloats16((ushort*)b + i) : S.LoadFloats8(b + i), centre);
            S.Store(rows + i, x);
            S.Store(rows + stride + i, y);
            S.Store(rows + (2 * stride) + i, S.AddFloats(S.MultiplyFloats(x, x), S.MultiplyFloats(y, y)));
            S.Store(rows + (3 * stride) + i, S.MultiplyFloats(x, y));
        }
    }
}

/// <summary>
/// One direction of the 11x11 Gaussian window with a deviation of 1.5 samples: target[i] is the weighted mean of
/// taps[0][i] to taps[10][i].
/// </summary>
internal readonly unsafe struct WindowKernel(float** taps, int count, float* target) : IKernel
{
    public const int Taps = 11;

    // exp(-d² / (2 · 1.5²)) at each distance d from the centre, scaled to sum to 1.
    private const float W0 = 0.266011725f, W1 = 0.213005538f, W2 = 0.109360690f;
    private const float W3 = 0.0360007721f, W4 = 0.00759875814f, W5 = 0.00102838008f;

    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        for (var i = 0; i < count; i++)
        {
            target[i] = (W0 * taps[5][i]) + (W1 * (taps[4][i] + taps[6][i])) + (W2 * (taps[3][i] + taps[7][i]))
                + (W3 * (taps[2][i] + taps[8][i])) + (W4 * (taps[1][i] + taps[9][i])) + (W5 * (taps[0][i] + taps[10][i]));
        }
    }

    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        V w0 = S.AllFloats(W0), w1 = S.AllFloats(W1), w2 = S.AllFloats(W2);
        V w3 = S.AllFloats(W3), w4 = S.AllFloats(W4), w5 = S.AllFloats(W5);
        for (var i = 0; i < count; i += S.Size / sizeof(float))
        {
            var sum = S.MultiplyFloats(w0, S.Load(taps[5] + i));
            sum = AddPair<S, V>(sum, w1, taps[4] + i, taps[6] + i);
            sum = AddPair<S, V>(sum, w2, taps[3] + i, taps[7] + i);
            sum = AddPair<S, V>(sum, w3, taps[2] + i, taps[8] + i);
            sum = AddPair<S, V>(sum, w4, taps[1] + i, taps[9] + i);
            S.Store(target + i, AddPair<S, V>(sum, w5, taps[0] + i, taps[10] + i));
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static V AddPair<S, V>(V sum, V weight, float* one, float* other)
        where S : struct, ISimd<V>
        where V : unmanaged => S.AddFloats(sum, S.MultiplyFloats(weight, S.AddFloats(S.Load(one), S.Load(other))));
}

/// <summary>
/// Adds up a row of SSIM, in units of 1/<see cref="One"/>, from the local means of <see cref="MomentKernel"/>'s rows:
/// (2 μx μy + C1)(2 σxy + C2) / ((μx² + μy² + C1)(σx² + σy² + C2)), with C1 = (0.01 peak)² and C2 = (0.03 peak)².
/// </summary>
internal readonly unsafe struct SsimKernel(float* means, int stride, int count, float middle, int peak, long* sum) : IKernel
{
    public const int One = 1 << 20;

    private readonly float c1 = 0.01f * peak * (0.01f * peak);
    private readonly float c2 = 0.03f * peak * (0.03f * peak);

    public void Scalar() => From(0);

    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        V centre = S.AllFloats(middle), first = S.AllFloats(c1), second = S.AllFloats(c2), one = S.AllFloats(One);
        var i = 0;
        var step = S.Size / sizeof(float);
        var total = default(V);
        for (; i + step <= count; i += step)
        {
            V x = S.Load(means + i), y = S.Load(means + stride + i);
            var variances =
                S.SubFloats(S.Load(means + (2 * stride) + i), S.AddFloats(S.MultiplyFloats(x, x), S.MultiplyFloats(y, y)));
            var covariance = S.SubFloats(S.Load(means + (3 * stride) + i), S.MultiplyFloats(x, y));
            x = S.AddFloats(x, centre);
            y = S.AddFloats(y, centre);
            var product = S.MultiplyFloats(x, y);
            var above = S.MultiplyFloats(
                S.AddFloats(S.AddFloats(product, product), first), S.AddFloats(S.AddFloats(covariance, covariance), second));
            var below = S.MultiplyFloats(
                S.AddFloats(S.AddFloats(S.MultiplyFloats(x, x), S.MultiplyFloats(y, y)), first), S.AddFloats(variances, second));
            total = S.Add32(total, S.TruncateFloats(S.MultiplyFloats(S.DivideFloats(above, below), one)));
        }

        *sum += Elements.Total<S, V>(total);
        From(i);
    }

    [MethodImpl(Kernel.Hot)]
    private void From(int first)
    {
        for (var i = first; i < count; i++)
        {
            float x = means[i], y = means[stride + i];
            var variances = means[(2 * stride) + i] - ((x * x) + (y * y));
            var covariance = means[(3 * stride) + i] - (x * y);
            x = x + middle;
            y = y + middle;
            var above = ((x * y) + (x * y) + c1) * (covariance + covariance + c2);
            var below = ((x * x) + (y * y) + c1) * (variances + c2);
            *sum += (int)(above / below * One);
        }
    }
}
