namespace Framewatch.Analysis;

/// <summary>
/// Lost blocks sit in one picture until it is healed. Some wipes are made of flat blocks too, but they replace the picture
/// frame after frame, and in a cartoon a few line up by chance for a single frame.
/// </summary>
internal sealed class BlockLossRule : SceneRule
{
    private const double WipeSeconds = 0.2;
    private const double LeastLikeness = 0.93;

    private bool wasChanging;

    public override Explanation? Explain(in Moment moment)
    {
        var isChanging = moment.Cues.Likeness < LeastLikeness;
        var isWipe = isChanging && wasChanging;
        wasChanging = isChanging;
        return isWipe ? new Explanation(Reason.Transition, WipeSeconds)
            : moment.Grade == Health.Yellow ? new Explanation(Reason.Graphics, 1.5 * moment.Duration)
            : null;
    }

    public override void Keep(Snapshot state) => state.Keep(ref wasChanging);
}
