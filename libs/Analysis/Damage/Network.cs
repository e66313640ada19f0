using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Framewatch.Analysis;

/// <summary>
/// A small perceptron in integers, so that every processor gives the same answer. Values are in 64ths and weights in
/// 1024ths. Its file is little-endian: the number of layers; then for each its inputs and outputs, a 32-bit bias for
/// each output, and 16-bit weights by pair of inputs, then output, then input within the pair.
/// </summary>
internal sealed class Network
{
    public const int One = 64;
    public const int WeightBits = 10;
    private const int Widest = 256;

    private readonly (int Inputs, int[] Biases, short[] Weights)[] layers;

    public Network(Stream file)
    {
        using var reader = new BinaryReader(file);
        layers = new (int, int[], short[])[reader.ReadInt32()];
        foreach (ref var layer in layers.AsSpan())
        {
            var (inputs, outputs) = (reader.ReadInt32(), reader.ReadInt32());
            layer = (inputs, new int[outputs], new short[inputs * outputs]);
            file.ReadExactly(MemoryMarshal.AsBytes(layer.Biases.AsSpan()));
            file.ReadExactly(MemoryMarshal.AsBytes(layer.Weights.AsSpan()));
        }
    }

    public static Network Embedded(string name) => new(typeof(Network).Assembly.GetManifestResourceStream(name)!);

    /// <summary>The first output of the last layer, in 64ths. All layers before it keep only positive values.</summary>
    [SkipLocalsInit]
    [MethodImpl(Kernel.Hot)]
    public unsafe int Evaluate(short* inputs, SimdLevel simd)
    {
        var sums = stackalloc int[Widest];
        var values = stackalloc short[Widest];
        for (var layer = 0; ; layer++)
        {
            var (count, biases, weights) = layers[layer];
            fixed (int* bias = biases)
            fixed (short* weight = weights)
            {
                var kernel = new LayerKernel(inputs, count, weight, bias, sums, biases.Length);
                kernel.Run(biases.Length % LayerKernel.Group == 0 ? simd : SimdLevel.Scalar);
            }

            if (layer == layers.Length - 1)
            {
                return sums[0] >> WeightBits;
            }

            for (var i = 0; i < biases.Length; i++)
            {
                var value = sums[i] >> WeightBits;
                values[i] = (short)Math.Min(value & ~(value >> 31), short.MaxValue);
            }

            inputs = values;
        }
    }
}

/// <summary>A layer's biases plus its weighted inputs. The vector form needs whole groups of outputs.</summary>
internal readonly unsafe struct LayerKernel(short* inputs, int inputCount, short* weights, int* biases, int* sums, int outputs)
    : IKernel
{
    public const int Group = 32;

    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        for (var output = 0; output < outputs; output++)
        {
            var sum = biases[output];
            for (var input = 0; input < inputCount; input += 2)
            {
                var pair = weights + input * outputs + 2 * output;
                sum += inputs[input] * pair[0] + inputs[input + 1] * pair[1];
            }

            sums[output] = sum;
        }
    }

    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        nint pitch = 2 * outputs;
        for (var output = 0; output < outputs; output += S.Size / 2)
        {
            V low = S.Load(biases + output), high = S.Load(biases + output + S.Size / 4);
            var weight = weights + 2 * output;
            for (int* pair = (int*)inputs, end = pair + inputCount / 2; pair < end; pair++, weight += pitch)
            {
                var both = S.All32(*pair);
                low = S.Add32(low, S.MultiplyAdd16(both, S.Load(weight)));
                high = S.Add32(high, S.MultiplyAdd16(both, S.Load(weight + S.Size / 2)));
            }

            S.Store(sums + output, low);
            S.Store(sums + output + S.Size / 4, high);
        }
    }
}
