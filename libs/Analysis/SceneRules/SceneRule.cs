namespace Framewatch.Analysis;

/// <summary>A frame as the rule of one kind sees it.</summary>
/// <param name="Result">Its values.</param>
/// <param name="Cues">Its scene.</param>
/// <param name="Recent">The channel's recent past, this frame included.</param>
/// <param name="Excess">How far the kind's value is past its yellow threshold; below 0 if it is good, and null if blank.</param>
/// <param name="Grade">What that value alone would earn.</param>
/// <param name="IsOnset">Whether no fault of the kind is open, so that a bad frame would begin one.</param>
internal readonly record struct Moment(
    FrameResult Result, SceneCues Cues, RecentScene Recent, double? Excess, Health Grade, bool IsOnset)
{
    /// <summary>In seconds of media time, like all times of these rules.</summary>
    public double Time => Result.Time.TotalSeconds;

    public double Duration => Result.Duration.TotalSeconds;
}

/// <summary>
/// Tells a fault of one kind from what programmes do. It never raises anything: it only says why a fault that has passed
/// its threshold and hold should wait. docs/detectors.md gives the rules in words.
/// </summary>
internal abstract class SceneRule
{
    /// <summary>Whether a new fault began on the last frame. A note that was open before it must then be ended.</summary>
    public bool HasJustSetIn { get; protected set; }

    /// <summary>Sees every frame, good or bad. Null means that the programme would not explain a fault on this one.</summary>
    public abstract Explanation? Explain(in Moment moment);

    public virtual void Keep(Snapshot state)
    {
    }
}
