namespace Framewatch.Analysis;

/// <summary>Colour bars, which a grabber shows when its box is off.</summary>
internal sealed class TestPatternDetector : Detector<ColourBarPass>
{
    private static readonly Metric Bars =
        new("test_pattern", "Colour bars", "", "The share of the height that shows colour bars.", 0, 1);

    public static DetectorInfo Info { get; } = new(
        [Bars],
        [new(Bars.Name, "Colour bars", Origin.Capturing, new(0.35, 0.35))],
        _ => new TestPatternDetector());

    protected override void Measure(ColourBarPass pass, FrameWork work, FrameResult result) => result[Bars] = pass.Share;
}
