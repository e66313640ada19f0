using Framewatch.Analysis;

namespace Framewatch.FitDamage;

/// <summary>Fits the two models that judge single sites.</summary>
internal static class SiteModels
{
    // The share of the innocent candidates that the screen lets through.
    private const double Passing = 0.05;

    private const int FramesInBag = 25;

    public static byte[] FitScreen(Take[] takes)
    {
        var (seams, innocent) = Bags(takes);
        var trainer = new Trainer(SeamFeatures.ForScreen, 32).Fit(seams, innocent, new Schedule(40_000, HardShare: 0.12));
        var scores = trainer.Scores([.. innocent.SelectMany(bag => bag)]);
        Array.Sort(scores);
        var threshold = scores[(int)(scores.Length * (1 - Passing))];
        var kept = seams.Average(bag => trainer.Scores(bag).Average(score => score >= threshold ? 1.0 : 0));
        Console.WriteLine($"The screen passes {Passing:P0} of the innocent sites and {kept:P0} of the seams.");
        return trainer.ToFile(threshold);
    }

    public static byte[] FitSeams(IEnumerable<Take> takes)
    {
        var (seams, innocent) = Bags(takes);
        return new Trainer(SeamFeatures.All, 64, 32).Fit(seams, innocent, new Schedule(60_000, HardShare: 0.08)).ToFile();
    }

    /// <summary>Every site of an undamaged take is innocent. Those of a damaged one that are no seam are not used.</summary>
    private static (Example[][] Seams, Example[][] Innocent) Bags(IEnumerable<Take> takes)
    {
        Example[][] Of(bool damaged) =>
        [
            .. from take in takes
               where damaged == (take.Kind == TakeKind.DamagedScene)
               from frames in take.Frames.Chunk(FramesInBag)
               let bag = frames.SelectMany(frame =>
                   Enumerable.Range(0, frame.Sites.Length).Where(i => !damaged || frame.IsSeam[i]).Select(frame.Site)).ToArray()
               where bag.Length >= 10
               select bag,
        ];
        return (Of(damaged: true), Of(damaged: false));
    }
}
