using Framewatch.Analysis;

namespace Framewatch.FitDamage;

/// <summary>
/// Fits the model that judges whole frames, on seams that were scored by a model which never saw their footage.
/// </summary>
internal static class FrameModel
{
    private const int FramesInBag = 10;

    // A line of the scene lies on the coding grid by chance, one time in sixteen. Moving a clean take down row by row
    // shows the model all those chances.
    private const int Shifts = 16;

    // Seams take a moment to leave the model's memory after a repair.
    private const int SettlingFrames = 3;

    /// <summary>Gives each of a take's sites the seam model's score.</summary>
    public static unsafe void ScoreSites(Take take, Network seams)
    {
        var (batch, scores) = (new short[Network.Batch * SeamFeatures.All], new int[Network.Batch]);
        foreach (var (_, _, sites, _, features) in take.Frames)
        {
            for (var first = 0; first < sites.Length; first += Network.Batch)
            {
                var count = Math.Min(Network.Batch, sites.Length - first);
                features.AsSpan(first * SeamFeatures.All, count * SeamFeatures.All).CopyTo(batch);
                fixed (short* inputs = batch)
                fixed (int* outputs = scores)
                {
                    seams.Evaluate(inputs, outputs, Frames.SimdSupport.Best);
                }

                for (var i = 0; i < count; i++)
                {
                    sites[first + i] = sites[first + i] with { Score = scores[i] };
                }
            }
        }
    }

    /// <summary>The features of the frames that the product would ask the model about, with all seams moved down.</summary>
    public static (int Frame, Example Example)[] Examples(Take take, int shift = 0)
    {
        List<int> judged = [];
        List<short> all = [];
        var (history, features) = (new FrameFeatures(), new short[FrameFeatures.Count]);
        foreach (var (number, frame) in take.Frames.Index())
        {
            var rows = SeamRows.Of(Array.ConvertAll(frame.Sites, site => site with { Y = site.Y + shift }), frame.Picture);
            history.Next(rows, frame.Picture, features);
            if (rows.AreWorthJudging)
            {
                judged.Add(number);
                all.AddRange(features);
            }
        }

        short[] stored = [.. all];
        return [.. judged.Select((number, i) => (number, new Example(stored, i * FrameFeatures.Count)))];
    }

    /// <summary>A bag for each spell of damage, and one for each moment of clean frames.</summary>
    public static (Example[][] Damaged, Example[][] Clean) Bags(Take take, int seed)
    {
        static Example[][] Moments(IEnumerable<(int Frame, Example Example)> examples) =>
            [.. examples.GroupBy(pair => pair.Frame / FramesInBag, pair => pair.Example).Select(bag => bag.ToArray())];

        if (take.Kind != TakeKind.DamagedScene)
        {
            // Coarse coding is on the grid only as it is, so that place counts more often.
            var unmoved = Examples(take);
            var moved = Enumerable.Range(0, Shifts).SelectMany(shift => Examples(take, shift));
            return ([], Moments([.. unmoved, .. unmoved, .. moved]));
        }

        // A few are moved off the grid, as by overscan.
        var random = new Random(seed);
        var examples = Examples(take, random.Chance(0.03) ? random.Next(2, Shifts - 1) : 0);
        var spells = Spell.In(take).Select(spell => examples
            .Where(pair => spell.Holds(pair.Frame) && take.Frames[pair.Frame].Damaged >= Truth.VisibleShare / 2)
            .Select(pair => pair.Example).ToArray());
        var healed = examples.Where(pair => pair.Frame > SettlingFrames
            && take.Frames[(pair.Frame - SettlingFrames)..(pair.Frame + 1)].All(frame => frame.IsUntouched));
        return ([.. spells.Where(bag => bag.Length > 0)], Moments(healed));
    }

    public static Trainer Fit(IEnumerable<(Example[][] Damaged, Example[][] Clean)> bags) =>
        new Trainer(FrameFeatures.Count, 32, 32).Fit(
            [.. bags.SelectMany(some => some.Damaged)], [.. bags.SelectMany(some => some.Clean)],
            new Schedule(6000, HardShare: 0.02, BestShare: 0.4, Decay: 0.7f));
}
