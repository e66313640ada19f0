namespace Framewatch.Analysis;

/// <summary>
/// Some wipes are made of flat blocks. They replace the picture frame after frame, while lost blocks sit in one.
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
        return isWipe ? new Explanation(Reason.Transition, WipeSeconds) : null;
    }

    public override void Keep(Snapshot state) => state.Keep(ref wasChanging);
}
