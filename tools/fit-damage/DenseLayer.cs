using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Framewatch.Analysis;

namespace Framewatch.FitDamage;

/// <summary>One layer of a perceptron while it is fitted, a batch at a time, by Adam with weight decay.</summary>
internal sealed class DenseLayer
{
    public const int Batch = 256;

    private readonly int inputs;
    private readonly int outputs;

    // By input, then output. The last row holds the biases.
    private readonly float[] weights;
    private readonly float[] slopes;
    private readonly float[] momentum;
    private readonly float[] spread;
    private readonly float[] transposed;

    /// <summary>Sizes are multiples of 32.</summary>
    public DenseLayer(int inputs, int outputs, Random random)
    {
        (this.inputs, this.outputs) = (inputs, outputs);
        var scale = Math.Sqrt(6.0 / inputs);
        weights = [.. Enumerable.Range(0, inputs * outputs)
            .Select(_ => (float)random.Between(-scale, scale)), .. new float[outputs]];
        (slopes, momentum, spread) = (new float[weights.Length], new float[weights.Length], new float[weights.Length]);
        transposed = new float[inputs * outputs];
        (Values, Errors) = (new float[Batch * outputs], new float[Batch * outputs]);
    }

    /// <summary>The batch's outputs, and the slope of the loss at each.</summary>
    public float[] Values { get; }

    public float[] Errors { get; }

    public void Forward(float[] batch, bool rectify)
    {
        Multiply(batch, inputs, 1, weights, Values, Batch, inputs, outputs);
        var (biases, floor) = (inputs * outputs, Vector512.Create(rectify ? 0 : float.MinValue));
        for (var i = 0; i < Values.Length; i += 16)
        {
            Vector512.MaxNative(Vector512.Create(Values, i) + Vector512.Create(weights, biases + i % outputs), floor)
                .CopyTo(Values, i);
        }
    }

    public void Backward(float[] batch, DenseLayer? before, float rate, float decay)
    {
        Multiply(batch, 1, inputs, Errors, slopes, inputs, Batch, outputs);
        Multiply([1], 0, 0, Errors, slopes.AsSpan(inputs * outputs), 1, Batch, outputs);
        if (before is not null)
        {
            for (var i = 0; i < transposed.Length; i++)
            {
                transposed[i % outputs * inputs + i / outputs] = weights[i];
            }

            Multiply(Errors, outputs, 1, transposed, before.Errors, Batch, outputs, inputs);
            for (var i = 0; i < batch.Length; i += 16)
            {
                (Vector512.Create(before.Errors, i) & Vector512.GreaterThan(Vector512.Create(batch, i), default))
                    .CopyTo(before.Errors, i);
            }
        }

        for (var i = 0; i < weights.Length; i += 16)
        {
            // The small constants keep unused weights from becoming denormal, which is very slow.
            var slope = Vector512.Create(slopes, i) + Vector512.Create(1e-12f);
            var first = Vector512.Create(momentum, i) * 0.9f + slope * 0.1f;
            var second = Vector512.Create(spread, i) * 0.99f + slope * slope * 0.01f;
            var step = first / (Vector512.Sqrt(second) + Vector512.Create(1e-6f));
            first.CopyTo(momentum, i);
            second.CopyTo(spread, i);
            (Vector512.Create(weights, i) * (1 - rate * decay) - step * rate).CopyTo(weights, i);
        }
    }

    /// <summary>Writes the first outputs, each raised by an offset, in the form that <see cref="Network"/> reads.</summary>
    public void Write(BinaryWriter writer, int kept, double offset)
    {
        const int Unit = 1 << Network.WeightBits;
        writer.Write(inputs);
        writer.Write(kept);
        for (var output = 0; output < kept; output++)
        {
            writer.Write((int)Math.Round((weights[inputs * outputs + output] + offset) * Unit * Network.One) + Unit / 2);
        }

        for (var i = 0; i < inputs * kept; i++)
        {
            var (input, output) = (i / (2 * kept) * 2 + i % 2, i / 2 % kept);
            writer.Write(checked((short)Math.Round(weights[input * outputs + output] * Unit)));
        }
    }

    /// <summary>c = a b, where an element of a lies at its row times one step plus its column times another.</summary>
    private static unsafe void Multiply(
        float[] a, int rowStep, int columnStep, float[] b, Span<float> c, int rows, int inner, int columns)
    {
        fixed (float* left = a, right = b, product = c)
        {
            for (var row = 0; row < rows; row += 4)
            {
                for (var column = 0; column < columns; column += 32)
                {
                    Vector512<float> s0 = default, s1 = s0, s2 = s0, s3 = s0, t0 = s0, t1 = s0, t2 = s0, t3 = s0;
                    float* x = left + row * rowStep, y = right + column;
                    for (var k = 0; k < inner; k++, x += columnStep, y += columns)
                    {
                        Vector512<float> low = Vector512.Load(y), high = Vector512.Load(y + 16);
                        Add(ref s0, ref t0, x[0], low, high);
                        Add(ref s1, ref t1, x[rowStep], low, high);
                        Add(ref s2, ref t2, x[2 * rowStep], low, high);
                        Add(ref s3, ref t3, x[3 * rowStep], low, high);
                    }

                    ReadOnlySpan<Vector512<float>> sums = [s0, t0, s1, t1, s2, t2, s3, t3];
                    for (var i = 0; i < 2 * Math.Min(4, rows - row); i++)
                    {
                        sums[i].Store(product + (row + i / 2) * columns + column + i % 2 * 16);
                    }
                }
            }
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static void Add(
        ref Vector512<float> s, ref Vector512<float> t, float factor, Vector512<float> low, Vector512<float> high)
    {
        s = Vector512.FusedMultiplyAdd(Vector512.Create(factor), low, s);
        t = Vector512.FusedMultiplyAdd(Vector512.Create(factor), high, t);
    }
}
