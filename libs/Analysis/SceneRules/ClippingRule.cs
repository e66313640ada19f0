namespace Framewatch.Analysis;

/// <summary>
/// Loud music and effects are mixed to just touch the limit. Too much gain in the chain clips far more, or for good.
/// </summary>
internal sealed class ClippingRule : SceneRule
{
    private const double PassageSeconds = 10;

    public override Explanation? Explain(in Moment moment) =>
        moment.Grade == Health.Red ? null : new Explanation(Reason.LoudPassage, PassageSeconds);
}
