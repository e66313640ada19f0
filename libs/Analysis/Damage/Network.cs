using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Framewatch.Analysis;

/// <summary>
/// A small perceptron in integers, so that every processor gives the same answer. Values are in 64ths and weights in
/// 1024ths. Its file is little-endian: the number of layers; then for each its inputs and outputs, a 32-bit bias for
/// each output, and 16-bit weights by pair of inputs, then output, then input within the pair.
/// </summary>
internal sealed unsafe class Network
{
    public const int One = 64;
    public const int WeightBits = 10;

    /// <summary>Examples that are evaluated together, so that a weight is loaded once for all of them.</summary>
    public const int Batch = 4;

    private const int Widest = 256;

    private readonly (int Inputs, int Outputs, NativeBuffer Numbers)[] layers;

    public Network(Stream file)
    {
        using var reader = new BinaryReader(file);
        layers = new (int, int, NativeBuffer)[reader.ReadInt32()];
        foreach (ref var layer in layers.AsSpan())
        {
            var (inputs, outputs) = (reader.ReadInt32(), reader.ReadInt32());
            var (padded, rows) = (Kernel.RoundUp(outputs, LayerKernel.Group), 1 + inputs / 2);
            var stored = MemoryMarshal.Cast<byte, int>(reader.ReadBytes(rows * outputs * sizeof(int)));
            layer = (inputs, padded, new NativeBuffer(rows * padded * sizeof(int)));
            for (var i = 0; i < rows * outputs; i++)
            {
                ((int*)layer.Numbers.Data)[i / outputs * padded + LayerKernel.PlaceOf(i % outputs, padded)] = stored[i];
            }
        }
    }

    public static Network Embedded(string name) => new(typeof(Network).Assembly.GetManifestResourceStream(name)!);

    /// <summary>
    /// For each example of a batch, the first output of the last layer, in 64ths. All layers before it keep only positive
    /// values.
    /// </summary>
    [SkipLocalsInit]
    [MethodImpl(Kernel.Hot)]
    public void Evaluate(short* inputs, int* results, SimdLevel simd)
    {
        var memory = stackalloc short[2 * Batch * Widest + Kernel.MaxSize];
        var pitch = layers[0].Inputs;
        for (var layer = 0; layer < layers.Length; layer++)
        {
            var (count, outputs, numbers) = layers[layer];
            var values = Kernel.Align(memory) + layer % 2 * Batch * Widest;
            var lowest = layer == layers.Length - 1 ? short.MinValue : 0;
            new LayerKernel(inputs, count, pitch, (int*)numbers.Data, values, outputs, lowest).Run(simd);
            inputs = values;
            pitch = outputs;
        }

        for (var example = 0; example < Batch; example++)
        {
            results[example] = inputs[example * pitch];
        }

        GC.KeepAlive(this);
    }
}

/// <summary>A layer's biases plus its weighted inputs, for a batch of examples.</summary>
/// <param name="inputs">Each example's values.</param>
/// <param name="count">How many an example has.</param>
/// <param name="pitch">The distance from one example's to the next's.</param>
/// <param name="numbers">A row of biases, then a row of two weights for each pair of inputs; see <see cref="PlaceOf"/>.</param>
/// <param name="values">Gets each example's outputs.</param>
/// <param name="outputs">How many an example has, in whole groups.</param>
/// <param name="lowest">The least that an output can be.</param>
internal readonly unsafe struct LayerKernel(
    short* inputs, int count, int pitch, int* numbers, short* values, int outputs, int lowest)
    : IKernel
{
    public const int Group = 32;

    /// <summary>
    /// A row has the even outputs first and then the odd ones, so that interleaving their sums restores the order.
    /// </summary>
    public static int PlaceOf(int output, int outputs) => output % 2 * outputs / 2 + output / 2;

    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        for (var i = 0; i < Network.Batch * outputs; i++)
        {
            var example = inputs + i / outputs * pitch;
            var number = numbers + PlaceOf(i % outputs, outputs);
            var sum = *number;
            for (var input = 0; input < count; input += 2)
            {
                var weights = (short*)(number += outputs);
                sum += example[input] * weights[0] + example[input + 1] * weights[1];
            }

            values[i] = (short)Math.Clamp(sum >> Network.WeightBits, lowest, short.MaxValue);
        }
    }

    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        nint row = outputs, odd = outputs / 2, next = pitch / 2, third = 3 * next;
        var floor = S.All32(lowest);
        for (var place = 0; place < odd; place += S.Size / 4)
        {
            var number = numbers + place;
            V evenA = S.Load(number), evenB = evenA, evenC = evenA, evenD = evenA;
            V oddA = S.Load(number + odd), oddB = oddA, oddC = oddA, oddD = oddA;
            for (int* pair = (int*)inputs, end = pair + count / 2; pair < end; pair++)
            {
                V evens = S.Load(number += row), odds = S.Load(number + odd), both = S.All32(*pair);
                evenA = S.Add32(evenA, S.MultiplyAdd16(both, evens));
                oddA = S.Add32(oddA, S.MultiplyAdd16(both, odds));
                both = S.All32(pair[next]);
                evenB = S.Add32(evenB, S.MultiplyAdd16(both, evens));
                oddB = S.Add32(oddB, S.MultiplyAdd16(both, odds));
                both = S.All32(pair[2 * next]);
                evenC = S.Add32(evenC, S.MultiplyAdd16(both, evens));
                oddC = S.Add32(oddC, S.MultiplyAdd16(both, odds));
                both = S.All32(pair[third]);
                evenD = S.Add32(evenD, S.MultiplyAdd16(both, evens));
                oddD = S.Add32(oddD, S.MultiplyAdd16(both, odds));
            }

            var target = values + 2 * place;
            S.Store(target, Interleave<S, V>(evenA, oddA, floor));
            S.Store(target + row, Interleave<S, V>(evenB, oddB, floor));
            S.Store(target + 2 * row, Interleave<S, V>(evenC, oddC, floor));
            S.Store(target + 3 * row, Interleave<S, V>(evenD, oddD, floor));
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static V Interleave<S, V>(V even, V odd, V floor)
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        even = S.Clamp32(S.ShiftRight32(even, Network.WeightBits), floor, S.All32(short.MaxValue));
        odd = S.Clamp32(S.ShiftRight32(odd, Network.WeightBits), floor, S.All32(short.MaxValue));
        return S.Select(S.All32(0xFFFF), even, S.ShiftLeft64(odd, 16));
    }
}
