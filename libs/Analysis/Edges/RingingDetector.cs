namespace Framewatch.Analysis;

/// <summary>
/// Ringing: ripples that follow every edge at the same distances, from a sharp filter, a scaler or a bad cable.
/// </summary>
internal sealed class RingingDetector : Detector<EdgePass>
{
    private static readonly Metric Ringing = new(
        "ringing", "Ringing", "%", "The ripple that follows edges, in per cent of their slope.", 0, 15);

    public static DetectorInfo Info { get; } = new(
        [Ringing],
        [
            new(Ringing.Name, "Ringing", Origin.Processing, new(2.8, 7))
            {
                ExplainedBy = ["black", "test_pattern", "noise", "blocking", "blur"],
                SceneRule = () => new LastingFaultRule(leastStep: 2.5, graphicsExplain: true),
            },
        ],
        _ => new RingingDetector());

    protected override void Measure(EdgePass pass, FrameWork work, FrameResult result) => result[Ringing] = pass.Echoes.Ripple();
}
