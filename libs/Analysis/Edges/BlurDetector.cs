namespace Framewatch.Analysis;

/// <summary>
/// Blur as the width of the picture's steepest edges, in pixels of a 1080-line screen: the same scene then has the same
/// blur at any size, and an SD channel that a box scales up is no worse for it.
/// </summary>
internal sealed class BlurDetector : Detector<EdgePass>
{
    private const double ScreenLines = 1080;

    // A smaller picture is a thumbnail or a test input; its pixels are not blown up further.
    private const int FewestLines = 360;

    private static readonly Metric Blur = new(
        "blur", "Blur", "px",
        "The spread of the steepest edges, like a Gaussian's sigma, in pixels of a 1080-line screen.", 0, 8);

    public static DetectorInfo Info { get; } = new(
        [Blur],
        [
            new(Blur.Name, "Blur", Origin.Processing, new(2.5, 4.5))
            {
                ExplainedBy = ["black", "test_pattern"],
                SceneRule = () => new LastingFaultRule(leastStep: 1.2),
            },
        ],
        _ => new BlurDetector());

    protected override void Measure(EdgePass pass, FrameWork work, FrameResult result)
    {
        // A film cropped to its wide frame has the pixels of the 16:9 picture that it came from.
        var (shorter, longer) = (Math.Min(work.Width, work.Height), Math.Max(work.Width, work.Height));
        result[Blur] = pass.Rise.Spread() * ScreenLines / Math.Max(FewestLines, Math.Max(shorter, longer * 9 / 16.0));
    }
}
