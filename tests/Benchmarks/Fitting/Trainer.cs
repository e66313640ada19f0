using System.Runtime.Intrinsics;
using Framewatch.Analysis;

namespace Framewatch.Benchmarks;

/// <summary>Fits a <see cref="Network"/> that tells two sets of examples apart, by cross-entropy.</summary>
internal sealed class Trainer
{
    // The last layer is as wide as a vector step, though only its first output is used.
    private const int LastWidth = 32;
    private const int Rounds = 8;
    private const float Rate = 0.004f;

    private readonly Random random = new(1);
    private readonly DenseLayer[] layers;
    private readonly float[] batch;

    public Trainer(params int[] widths)
    {
        layers = [.. widths.Zip([.. widths[1..], LastWidth], (inputs, outputs) => new DenseLayer(inputs, outputs, random))];
        batch = new float[DenseLayer.Batch * widths[0]];
    }

    /// <summary>Returns the model's file.</summary>
    public byte[] Fit(short[][] positives, short[][] negatives, int steps)
    {
        var hard = negatives;
        var examples = new short[DenseLayer.Batch][];
        for (var step = 0; step < steps; step++)
        {
            // A false alarm comes from the few innocent sites that look worst, so those are shown more often.
            if (step > 0 && step % (steps / Rounds) == 0)
            {
                hard = Hardest(negatives);
            }

            for (var i = 0; i < examples.Length; i++)
            {
                examples[i] = random.Pick((i % 4) switch { 0 => positives, 1 => hard, _ => negatives });
            }

            Forward(examples);
            for (var i = 0; i < examples.Length; i++)
            {
                layers[^1].Errors[i * LastWidth] = (1 / (1 + MathF.Exp(-Score(i))) - (i % 4 == 0 ? 1 : 0)) / examples.Length;
            }

            var rate = Rate * Math.Min(1, step / 200f) * (1 - (float)step / steps);
            for (var layer = layers.Length - 1; layer >= 0; layer--)
            {
                layers[layer].Backward(layer == 0 ? batch : layers[layer - 1].Values, layer == 0
                    ? null : layers[layer - 1], rate);
            }
        }

        using var file = new MemoryStream();
        using var writer = new BinaryWriter(file);
        writer.Write(layers.Length);
        Array.ForEach(layers, layer => layer.Write(writer, layer == layers[^1] ? 1 : layer.Values.Length / DenseLayer.Batch));
        return file.ToArray();
    }

    private float Score(int example) => layers[^1].Values[example * LastWidth];

    private short[][] Hardest(short[][] negatives)
    {
        var tried = negatives.Where(_ => random.Chance(0.5)).ToArray();
        var scores = new List<float>();
        foreach (var examples in tried.Chunk(DenseLayer.Batch))
        {
            Forward(examples);
            scores.AddRange(examples.Select((_, i) => Score(i)));
        }

        Array.Sort([.. scores], tried);
        return tried[^(tried.Length / 25 + 1)..];
    }

    private void Forward(short[][] examples)
    {
        var at = 0;
        foreach (var example in examples)
        {
            for (var i = 0; i < example.Length; i += 8, at += 8)
            {
                var (low, high) = Vector128.Widen(Vector128.Create(example, i));
                (Vector256.ConvertToSingle(Vector256.Create(low, high)) * (1f / Network.One)).CopyTo(batch, at);
            }
        }

        for (var layer = 0; layer < layers.Length; layer++)
        {
            layers[layer].Forward(layer == 0 ? batch : layers[layer - 1].Values, rectify: layer < layers.Length - 1);
        }
    }
}
