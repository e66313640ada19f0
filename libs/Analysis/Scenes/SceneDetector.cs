namespace Framewatch.Analysis;

/// <summary>What the rules know of a frame beside its values.</summary>
internal readonly record struct SceneCues(SceneKind Scene);

/// <summary>Says what kind of moment each frame is. It runs last, as it reads other detectors' values.</summary>
internal sealed class SceneDetector : Detector
{
    public static DetectorInfo Info { get; } = new([SceneClassifier.Metric], [], _ => new SceneDetector());

    public override void Measure(Frame frame, Profile profile, FrameResult result)
    {
        var scene = SceneClassifier.Of(result["black"] ?? 0, result["contrast"] ?? double.NaN, result["freeze"] ?? 0, profile);
        result.Cues = new SceneCues(scene);
        result[SceneClassifier.Metric] = (int)scene;
    }
}
