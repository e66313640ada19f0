namespace Framewatch.Analysis;

/// <summary>
/// In a faulty chain the same picture swings in level, by the same amount each time. Cuts, flashes and explosions swing by
/// any amount, and change the picture as they do.
/// </summary>
internal sealed class FlickerRule : SceneRule
{
    // The longest run of flashes that was seen lasted 9 s.
    private const double FlashSeconds = 15;

    // Swings are regular once this many were alike. One that is not lowers the count by two.
    private const int RegularSwings = 8;
    private const int MostSwings = 2 * RegularSwings;
    private const double AlikeFactor = 1.2;
    private const double SlowestSeconds = 0.3;

    // In levels: smaller changes neither turn a swing nor keep it going, and smaller swings are not counted.
    private const double Stillness = 0.5;
    private const double LeastSwing = 3;

    private double swing;
    private double lastSwing;
    private double lastTurn;
    private bool changedPicture;
    private int regular;

    public override Explanation? Explain(in Moment moment)
    {
        var change = moment.Cues.LevelChange;
        if (Math.Abs(change) >= Stillness && Math.Sign(change) != Math.Sign(swing))
        {
            EndSwing(moment.Time);
        }

        swing += Math.Abs(change) >= Stillness ? change : 0;
        changedPicture |= !moment.Cues.IsSameShot;
        var isRegular = regular >= RegularSwings && moment.Time - lastTurn <= SlowestSeconds;
        return isRegular ? null : new Explanation(Reason.Flashes, FlashSeconds);
    }

    public override void Keep(Snapshot state)
    {
        state.Keep(ref swing);
        state.Keep(ref lastSwing);
        state.Keep(ref lastTurn);
        state.Keep(ref changedPicture);
        state.Keep(ref regular);
    }

    private void EndSwing(double time)
    {
        var (size, seconds) = (Math.Abs(swing), time - lastTurn);
        var isAlike = !changedPicture && size >= LeastSwing && seconds <= SlowestSeconds
            && size <= lastSwing * AlikeFactor && lastSwing <= size * AlikeFactor;
        lastTurn = time;
        regular = Math.Clamp(regular + (isAlike ? 1 : -2), 0, MostSwings);
        lastSwing = size;
        swing = 0;
        changedPicture = false;
    }
}
