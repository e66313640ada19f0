namespace Framewatch.Analysis;

/// <summary>
/// For faults in how the picture looks, such as blur. A fault of the chain sets in from one frame to the next, in mid-shot,
/// or else outlasts cuts. A shot that is soft, dark or pale by design comes with a cut or a fade, and goes with one.
/// </summary>
/// <param name="leastStep">The smallest jump of the value that counts as setting in, in the metric's unit.</param>
/// <param name="graphicsExplain">Whether text and lines on plain ground pass the threshold by their nature.</param>
internal sealed class LastingFaultRule(double leastStep, bool graphicsExplain = false) : SceneRule
{
    // A soft or dark programme stays just past a threshold for a minute. A value past red that has outlasted cuts gets
    // a far shorter grace period.
    private const double JustPastSeconds = 120;
    private const double ShotSeconds = 30;
    private const double AcrossCutsSeconds = 8;
    private const int FewestCuts = 2;

    // A cut or a fade this near the onset is its cause.
    private const double NearSeconds = 0.2;

    // A jump must stand clear of how much the value has been changing from frame to frame.
    private const double JitterFactor = 2;
    private const double JitterHalfLifeSeconds = 0.3;

    // A jump from a value that was past the threshold already is weaker evidence, so it only shortens the grace period.
    private const double SecondJumpSeconds = 4;

    // A jump is forgotten when the value has been back for this share of the time since, and at the latest after so long.
    private const double ForgottenShare = 0.25;
    private const double ForgottenSeconds = 5;

    private double? lastExcess;
    private double jitter;
    private double lastChange = double.NegativeInfinity;
    private Jump? jump;
    private Reason reason;
    private int cutsBefore;

    public override Explanation? Explain(in Moment moment)
    {
        var (recent, isGraphics) = (moment.Recent, graphicsExplain && moment.Cues.IsGraphics);
        FollowJumps(moment, isGraphics);
        if (moment.IsOnset)
        {
            cutsBefore = recent.Cuts;
            reason = recent.IsOpening(moment.Time) ? Reason.FromStart
                : moment.Time - recent.LastCut < NearSeconds ? Reason.Shot
                : moment.Time - recent.LastFade < NearSeconds ? Reason.Fade
                : Reason.GradualChange;
        }

        return jump is { From: < 0 } ? null
            : jump is not null ? new Explanation(reason, SecondJumpSeconds)
            : isGraphics ? new Explanation(Reason.Graphics, double.PositiveInfinity)
            : moment.Grade == Health.Red && recent.Cuts - cutsBefore >= FewestCuts ? new Explanation(reason, AcrossCutsSeconds)
            : reason == Reason.FromStart && moment.Grade == Health.Red ? Explanation.FromStart
            : new Explanation(reason, moment.Excess < leastStep / 2 ? JustPastSeconds : ShotSeconds);
    }

    public override void Keep(Snapshot state)
    {
        state.Keep(ref lastExcess);
        state.Keep(ref jitter);
        state.Keep(ref lastChange);
        state.Keep(ref jump);
        state.Keep(ref reason);
        state.Keep(ref cutsBefore);
    }

    private void FollowJumps(in Moment moment, bool isGraphics)
    {
        var step = moment.Excess - lastExcess;
        if (jump is { } known && moment.Excess is { } excess)
        {
            var lastHeld = excess >= Math.Max(0, known.From + leastStep / 2) ? moment.Time : known.LastHeld;
            var forgetAfter = Math.Min(ForgottenSeconds, (lastHeld - known.Time) * ForgottenShare);
            jump = moment.Time - lastHeld > forgetAfter ? null : known with { LastHeld = lastHeld };
        }
        else if (moment.Excess >= 0 && step >= leastStep + JitterFactor * jitter && !isGraphics
            && moment.Cues.IsSameShot && moment.Time - lastChange >= NearSeconds / 2)
        {
            jump = new Jump(moment.Time, lastExcess.GetValueOrDefault(), moment.Time);
        }

        var isNewShot = moment.Cues.IsCut || step is null;
        jitter = isNewShot ? 0 : Math.Max(Math.Abs(step ?? 0), jitter * Math.Pow(0.5, moment.Duration / JitterHalfLifeSeconds));
        lastChange = isNewShot || moment.Cues.IsFading ? moment.Time : lastChange;
        lastExcess = moment.Excess;
    }

    /// <param name="Time">When the value jumped.</param>
    /// <param name="From">Its excess before.</param>
    /// <param name="LastHeld">When it was last still bad, and well above that.</param>
    private readonly record struct Jump(double Time, double From, double LastHeld);
}
