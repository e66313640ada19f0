namespace Framewatch.Analysis;

/// <summary>A pale picture is a lasting fault. A screen of one colour, such as a box's blue one, is judged as black is.</summary>
internal sealed class ContrastRule : SceneRule
{
    // In levels.
    private const double BlankSpread = 0.5;

    private readonly LastingFaultRule pale = new(leastStep: 8, graphicsExplain: true);
    private readonly BlackRule blank = new();

    public override Explanation? Explain(in Moment moment)
    {
        var isBlank = moment.Cues.Spread < BlankSpread;
        var ifBlank = blank.Explain(isBlank ? moment : moment with { Grade = Health.Green });
        var ifPale = pale.Explain(moment);
        return isBlank && ifPale is not null ? ifBlank : ifPale;
    }

    public override void Keep(Snapshot state)
    {
        pale.Keep(state);
        blank.Keep(state);
    }
}
