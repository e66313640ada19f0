namespace Framewatch.Analysis;

/// <summary>Blocking (Leszczuk et al., section 4.5), with the grid found in the picture and not assumed to be 8x8.</summary>
internal sealed class BlockingDetector : Detector<BlockingScan>
{
    private static readonly Metric Blocking = new(
        "blocking", "Blocking", "levels", "The mean step on the coding grid, beyond the picture's own detail.", 0, 2);

    public static DetectorInfo Info { get; } = new(
        [Blocking],
        [new(Blocking.Name, "Blocking", Origin.Processing, new(0.34, 1)) { ExplainedBy = ["black", "test_pattern"] }],
        _ => new BlockingDetector());

    protected override void Measure(BlockingScan scan, FrameWork work, FrameResult result) => result[Blocking] = scan.Value;
}
