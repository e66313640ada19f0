namespace Framewatch.Analysis;

/// <summary>Contrast as the standard deviation of luma in the picture area. A screen of one colour has none.</summary>
internal sealed class ContrastDetector : Detector<LevelPass>
{
    private static readonly Metric Contrast = new("contrast", "Contrast", "levels", "The standard deviation of luma.", 0, 80);

    public static DetectorInfo Info { get; } = new(
        [Contrast],
        [
            new(Contrast.Name, "Low contrast", Origin.Capturing, new(12, 6))
            {
                Direction = Direction.Below,
                ExplainedBy = ["black", "exposure", "flicker"],
                SceneRule = () => new ContrastRule(),
            },
        ],
        _ => new ContrastDetector());

    protected override void Measure(LevelPass pass, FrameWork work, FrameResult result) =>
        result[Contrast] = pass.Totals.Deviation;
}
