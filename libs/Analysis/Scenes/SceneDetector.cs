namespace Framewatch.Analysis;

/// <summary>Says what kind of moment each frame is. It runs last, as it reads other detectors' values.</summary>
internal sealed class SceneDetector : IDetector
{
    public static DetectorInfo Info { get; } = new([SceneClassifier.Metric], [], _ => new SceneDetector());

    public void Require(FrameWork work) => work.Scan<SceneScan>();

    public void Measure(Frame frame, FrameWork work, Profile profile, FrameResult result)
    {
        var scene = SceneClassifier.Of(result["black"] ?? 0, result["contrast"] ?? double.NaN, result["freeze"] ?? 0, profile);
        result.Cues = work.Scan<SceneScan>().Cues with { Scene = scene };
        result[SceneClassifier.Metric] = (int)scene;
    }
}
