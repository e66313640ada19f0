namespace Framewatch.Analysis;

/// <summary>Says what kind of moment each frame is. It runs last, as it reads other detectors' values.</summary>
internal sealed class SceneDetector : IDetector
{
    // A cut leaves the picture this unlike the last, and several times more so than the frames before it did.
    private const double CutUnlikeness = 0.15;
    private const double CutFactor = 3;
    private const double CutMotion = 3;
    private const double RecentHalfLifeSeconds = 0.06;

    // In a fade or a dissolve whole blocks change together, so their change is nearly as large as that of the pixels.
    // Motion changes pixels both ways, which cancels within a block.
    private const double FadeEvenness = 0.55;
    private const double FadeLikeness = 0.95;
    private const double FadeMotion = 0.3;

    // Where the picture moves as it fades, most of the blocks' change is still one change of level, always the same way.
    // Someone who walks into the light does that too, so it names the scene but explains no fault.
    private const double FadeLevelShare = 0.6;
    private const double FadeLevelChange = 1;

    private const double DarkLevel = 48;

    private State last;

    public static DetectorInfo Info { get; } = new([SceneClassifier.Metric], [], _ => new SceneDetector())
    {
        Reads = ["black", "contrast", "freeze", "ti", "audio_level"],
    };

    public void Require(FrameWork work) => work.Pass<ScenePass>();

    public void Measure(Frame frame, FrameWork work, Profile profile, FrameResult result) =>
        Classify(work.Pass<ScenePass>().Cues, work.HasPrevious, profile, result);

    public void Keep(Snapshot state) => state.Keep(ref last);

    /// <summary>Completes a frame's cues, and gives them and its scene to the result.</summary>
    public void Classify(SceneCues cues, bool hasPrevious, Profile profile, FrameResult result)
    {
        last = hasPrevious ? last : default;
        var unlikeness = 1 - cues.Likeness;
        var pixelChange = double.Hypot(result["ti"] ?? 0, cues.LevelChange);
        var isEven = cues.Motion >= FadeMotion && cues.Likeness >= FadeLikeness && cues.Motion >= FadeEvenness * pixelChange;
        var shift = Math.Abs(cues.LevelChange) >= Math.Max(FadeLevelChange, FadeLevelShare * cues.Motion) && cues.IsSameShot
            ? Math.Sign(cues.LevelChange)
            : 0;
        var isShifting = shift != 0 && shift == last.Shift;
        cues = cues with
        {
            SoundLevel = result["audio_level"],
            IsCut = unlikeness >= CutUnlikeness && unlikeness >= CutFactor * last.Unlikeness && cues.Motion >= CutMotion,
            IsFading = isEven && last.WasEven,
        };

        // A repeated frame neither ends a fade nor makes the next step of fast motion a cut.
        var recent = last.Unlikeness * Math.Pow(0.5, result.Duration.TotalSeconds / RecentHalfLifeSeconds);
        last = cues.Motion == 0 ? last : last with { WasEven = isEven, Shift = shift };
        last = last with { Unlikeness = (float)Math.Max(unlikeness, recent) };

        var scene = SceneClassifier.Of(result["black"] ?? 0, result["contrast"] ?? double.NaN, result["freeze"] ?? 0, profile);
        scene = scene != SceneKind.Moving ? scene
            : cues.IsCut ? SceneKind.Cut
            : cues.IsFading || isShifting ? SceneKind.Fade
            : cues.IsGraphics ? SceneKind.Graphics
            : cues.Level < DarkLevel ? SceneKind.Dark
            : SceneKind.Moving;
        result.Cues = cues;
        result[SceneClassifier.Metric] = (int)scene;
    }

    private readonly record struct State(float Unlikeness, bool WasEven, int Shift);
}
