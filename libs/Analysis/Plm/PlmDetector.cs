namespace Framewatch.Analysis;

/// <summary>
/// PLM of Milosavljevic and Zlokolica, "Multi-Core Platform for DTV/STB Functional Testing in Real-Time", as published.
/// Any sharp horizontal line counts, a menu's too, so it raises no alarm; <c>packet_loss</c> does that.
/// </summary>
internal sealed class PlmDetector : Detector<PlmPass>
{
    private static readonly Metric Plm = new(
        "plm", "PLM", "blocks",
        "The published packet-loss measure: overlapping blocks that hold sharp horizontal lines.", 0, 5000);

    public static DetectorInfo Info { get; } = new([Plm], [], _ => new PlmDetector());

    protected override void Measure(PlmPass pass, FrameWork work, FrameResult result) => result[Plm] = pass.Blocks;
}
