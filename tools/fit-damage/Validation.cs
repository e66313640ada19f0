namespace Framewatch.FitDamage;

/// <summary>Scores each take with models that were fitted without its footage, and prints what each threshold would do.</summary>
internal static class Validation
{
    // Frames that are nearer than this raise one alarm.
    private const int FramesApart = 30;

    // A shorter spell is gone before a viewer has seen it.
    private const int FewestFrames = 3;

    public static void Print(Take[] takes, Trainer[] withoutFold, double chosen)
    {
        var scored = takes.Select(take => (Take: take, Scores: Scores(take, withoutFold[take.Fold])))
            .ToLookup(run => run.Take.Kind);
        var spells = scored[TakeKind.DamagedScene]
            .SelectMany(run => Spell.In(run.Take).Where(spell => spell.Frames >= FewestFrames)
                .Select(spell => run.Scores[spell.First..(spell.Last + 1)].Max()))
            .ToArray();
        double Hours(TakeKind kind) => scored[kind].Sum(run => run.Take.Seconds) / 3600;
        Console.WriteLine($"\n{spells.Length} spells; {Hours(TakeKind.Video) * 60:F0} minutes of clean video.");
        MarkdownTable.Start("Threshold", "Spells caught", "False alarms an hour", "Clean scenes that alarm");
        for (var threshold = chosen - 2; threshold <= chosen + 3; threshold += 0.5)
        {
            var alarms = scored[TakeKind.Video].Sum(run => Alarms(run.Scores, threshold).Count());
            MarkdownTable.Row(
                $"{threshold:F1}", $"{spells.Average(score => score >= threshold ? 1.0 : 0):F3}",
                $"{alarms / Hours(TakeKind.Video):F1}",
                $"{scored[TakeKind.WholeScene].Average(run => run.Scores.Max() >= threshold ? 1.0 : 0):P1}");
        }

        Console.WriteLine($"\nFalse alarms at {chosen}:");
        foreach (var (take, scores) in scored[TakeKind.Video])
        {
            foreach (var frame in Alarms(scores, chosen))
            {
                Console.WriteLine($"{take.Name}, frame {frame}: {scores.Skip(frame).Take(FramesApart).Max():F1}");
            }
        }
    }

    private static float[] Scores(Take take, Trainer model)
    {
        var examples = FrameModel.Examples(take);
        var scores = Array.ConvertAll(take.Frames, _ => float.MinValue);
        foreach (var (example, score) in examples.Zip(model.Scores([.. examples.Select(pair => pair.Example)])))
        {
            scores[example.Frame] = score;
        }

        return scores;
    }

    /// <summary>The frames at which an alarm begins.</summary>
    private static IEnumerable<int> Alarms(float[] scores, double threshold)
    {
        for (int frame = 0, last = -FramesApart; frame < scores.Length; frame++)
        {
            if (scores[frame] >= threshold)
            {
                if (frame - last >= FramesApart)
                {
                    yield return frame;
                }

                last = frame;
            }
        }
    }
}
