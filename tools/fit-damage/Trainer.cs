using System.Runtime.Intrinsics;
using Framewatch.Analysis;

namespace Framewatch.FitDamage;

/// <summary>The features of one site or frame, within an array that holds many.</summary>
internal readonly record struct Example(short[] Features, int Offset);

/// <summary>How a model is fitted.</summary>
/// <param name="Steps">How many batches it is shown.</param>
/// <param name="HardShare">The share of the negatives, those that look worst, that are shown more often.</param>
/// <param name="BestShare">The share of the positives that are drawn from the best of their bag: one catch is enough.</param>
/// <param name="Decay">How strongly weights are pulled to 0, so that the few hard cases are not learnt by heart.</param>
internal sealed record Schedule(int Steps, double HardShare, double BestShare = 0, float Decay = 0.05f);

/// <summary>
/// Fits a <see cref="Network"/> that tells two sets of examples apart, by cross-entropy. Examples come in bags of similar
/// ones, such as those of one second, and each bag weighs the same. False alarms are mined afresh in every round.
/// </summary>
internal sealed class Trainer
{
    // The last layer is as wide as a vector step, though only its first output is used.
    private const int LastWidth = 32;
    private const int Rounds = 10;
    private const float Rate = 0.003f;

    // In a round, so many of a bag are scored, and so many may be mined: one still title must not crowd out the rest.
    private const int TriedInBag = 96;
    private const int HardInBag = 16;
    private const int BestInBag = 2;

    private readonly Random random = new(1);
    private readonly DenseLayer[] layers;
    private readonly float[] batch;
    private readonly int inputs;

    /// <param name="widths">Of the input, and of each hidden layer.</param>
    public Trainer(params int[] widths)
    {
        layers = [.. widths.Zip([.. widths[1..], LastWidth], (inputs, outputs) => new DenseLayer(inputs, outputs, random))];
        inputs = widths[0];
        batch = new float[DenseLayer.Batch * inputs];
    }

    public Trainer Fit(Example[][] positives, Example[][] negatives, Schedule schedule)
    {
        Example[] hard = [], best = [];
        var examples = new Example[DenseLayer.Batch];
        for (var step = 0; step < schedule.Steps; step++)
        {
            if (step > 0 && step % (schedule.Steps / Rounds) == 0)
            {
                var wanted = (int)(schedule.HardShare * negatives.Sum(bag => Math.Min(bag.Length, TriedInBag)));
                hard = Highest(negatives, HardInBag, wanted);
                best = schedule.BestShare > 0 ? Highest(positives, BestInBag, int.MaxValue) : [];
            }

            // A quarter of each batch is positive, and a quarter is mined.
            for (var i = 0; i < examples.Length; i++)
            {
                examples[i] = (i % 4) switch
                {
                    0 => random.Pick(best.Length > 0 && random.Chance(schedule.BestShare) ? best : random.Pick(positives)),
                    1 when hard.Length > 0 => random.Pick(hard),
                    _ => random.Pick(random.Pick(negatives)),
                };
            }

            Forward(examples);
            for (var i = 0; i < examples.Length; i++)
            {
                layers[^1].Errors[i * LastWidth] = (1 / (1 + MathF.Exp(-Score(i))) - (i % 4 == 0 ? 1 : 0)) / examples.Length;
            }

            Backward(Rate * Math.Min(1, step / 200f) * (1 - (float)step / schedule.Steps), schedule.Decay);
        }

        return this;
    }

    /// <summary>The log-odds of each example.</summary>
    public float[] Scores(Example[] examples)
    {
        var scores = new float[examples.Length];
        for (var first = 0; first < examples.Length; first += DenseLayer.Batch)
        {
            var some = examples.AsSpan(first, Math.Min(DenseLayer.Batch, examples.Length - first));
            Forward(some);
            for (var i = 0; i < some.Length; i++)
            {
                scores[first + i] = Score(i);
            }
        }

        return scores;
    }

    /// <summary>The model's file. Its scores are the log-odds less the threshold.</summary>
    public byte[] ToFile(double threshold = 0)
    {
        using var file = new MemoryStream();
        using var writer = new BinaryWriter(file);
        writer.Write(layers.Length);
        foreach (var layer in layers[..^1])
        {
            layer.Write(writer, layer.Values.Length / DenseLayer.Batch, 0);
        }

        layers[^1].Write(writer, 1, -threshold);
        return file.ToArray();
    }

    private float Score(int example) => layers[^1].Values[example * LastWidth];

    /// <summary>The examples that score highest, with no more than so many from one bag.</summary>
    private Example[] Highest(Example[][] bags, int inBag, int wanted)
    {
        var tried = Array.ConvertAll(bags, bag => bag.Length <= TriedInBag ? bag : random.GetItems(bag, TriedInBag));
        var (scores, next) = (Scores([.. tried.SelectMany(bag => bag)]), 0);
        List<(Example Example, float Score)> found = [];
        foreach (var bag in tried)
        {
            found.AddRange(bag.Zip(scores[next..(next += bag.Length)]).OrderByDescending(pair => pair.Second).Take(inBag));
        }

        return [.. found.OrderByDescending(pair => pair.Score).Take(wanted).Select(pair => pair.Example)];
    }

    private void Forward(ReadOnlySpan<Example> examples)
    {
        var at = 0;
        foreach (var (features, offset) in examples)
        {
            for (var i = offset; i < offset + inputs; i += 8, at += 8)
            {
                var (low, high) = Vector128.Widen(Vector128.Create(features, i));
                (Vector256.ConvertToSingle(Vector256.Create(low, high)) * (1f / Network.One)).CopyTo(batch, at);
            }
        }

        for (var layer = 0; layer < layers.Length; layer++)
        {
            layers[layer].Forward(layer == 0 ? batch : layers[layer - 1].Values, rectify: layer < layers.Length - 1);
        }
    }

    private void Backward(float rate, float decay)
    {
        for (var layer = layers.Length - 1; layer > 0; layer--)
        {
            layers[layer].Backward(layers[layer - 1].Values, layers[layer - 1], rate, decay);
        }

        layers[0].Backward(batch, null, rate, decay);
    }
}
