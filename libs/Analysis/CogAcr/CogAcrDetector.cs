namespace Framewatch.Analysis;

/// <summary>
/// CogACR of Lukić et al., "Real-Time Wavelet Based Blur Estimation on Cell BE platform", as published. It barely sees
/// slight blur and moves with the content, so it raises no alarm; <c>blur</c> does that.
/// </summary>
internal sealed class CogAcrDetector : Detector<CogAcrPass>
{
    private static readonly Metric CogAcr = new(
        "cogacr", "CogACR", "", "The published blur measure: 1 for ideal steps, and higher as edges widen.", 0.5f, 2);

    public static DetectorInfo Info { get; } = new([CogAcr], [], _ => new CogAcrDetector());

    protected override void Measure(CogAcrPass pass, FrameWork work, FrameResult result) => result[CogAcr] = pass.Value;
}
