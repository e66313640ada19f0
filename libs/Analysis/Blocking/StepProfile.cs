using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Framewatch.Analysis;

/// <summary>The sums of lone steps along one axis, and how many samples each holds.</summary>
internal sealed unsafe class StepProfile(Buffers buffers, int scales, int length, int size)
{
    private readonly int* sums = buffers.Add<int>(scales * length);

    // Zeros follow, up to a whole vector.
    private readonly int* samples = buffers.Add<int>(length);

    public Span<int> Samples => new(samples, length);

    public float[] Signal { get; } = new float[size];

    public int* Sums(int scale) => sums + scale * length;

    /// <summary>Puts the means, less their own mean, into the signal; returns how many positions have one.</summary>
    [MethodImpl(Kernel.Hot)]
    public int Load(int scale)
    {
        var values = Sums(scale);
        Array.Clear(Signal);
        fixed (float* signal = Signal)
        {
            Vector128<float> total = default;
            Vector128<int> counted = default;
            for (var i = 0; i < length; i += Vector128<int>.Count)
            {
                var means = Vector128.ConvertToSingle(Vector128.Load(values + i))
                    / Vector128.ConvertToSingle(Vector128.Load(samples + i)) & Known(i);
                means.Store(signal + i);
                total += means;

                // A true lane is -1, so subtracting the mask counts them.
                counted -= Known(i).AsInt32();
            }

            var positions = Vector128.Sum(counted);
            var mean = Vector128.Create((total[0] + total[1] + total[2] + total[3]) / positions);
            for (var i = 0; i < length; i += Vector128<int>.Count)
            {
                (Vector128.Load(signal + i) - (mean & Known(i))).Store(signal + i);
            }

            return positions;
        }
    }

    [MethodImpl(Kernel.Inline)]
    private Vector128<float> Known(int first) => Vector128.GreaterThan(Vector128.Load(samples + first), default).AsSingle();
}
