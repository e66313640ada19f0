namespace Framewatch.Analysis;

/// <summary>
/// A box that hangs stops dead in mid-shot, from steady motion. A programme cuts or fades to its stills, lets its motion die
/// away, or keeps a little of the picture moving.
/// </summary>
internal sealed class FreezeRule : SceneRule
{
    // Grace periods: for a held shot; and for a slide, or any still of a programme that has had others recently.
    private const double StillSeconds = 20;
    private const double SlideSeconds = 120;
    private const double RecentSeconds = 30;
    private const double NoticedSeconds = 0.5;

    // For how long the picture must have moved since a cut or a fade, and since it last stood still.
    private const double ShotSeconds = 0.14;
    private const double MovingSeconds = 0.3;

    // Animated titles and scrolled pages stop dead by design, but seldom after moving for this long.
    private const double GraphicsMovingSeconds = 3;

    private readonly MotionHistory motion = new();
    private double lastExplained = double.NegativeInfinity;
    private bool hadStills;
    private bool wasStill;
    private Reason? reason;

    public override Explanation? Explain(in Moment moment)
    {
        var isStill = moment.Grade != Health.Green;
        motion.Add(moment, isStill, wasStill);
        HasJustSetIn = false;
        if (isStill && moment.IsOnset)
        {
            hadStills = moment.Time - lastExplained < RecentSeconds;
            reason = WhyStill(moment);
        }
        else if (isStill && !wasStill && reason is not null && WhyStill(moment) is null)
        {
            reason = null;
            HasJustSetIn = true;
        }

        wasStill = isStill;
        if (!isStill || reason is not { } why)
        {
            return null;
        }

        lastExplained = moment.Result["freeze"] >= NoticedSeconds ? moment.Time : lastExplained;
        return moment.Cues.IsGraphics || hadStills ? new Explanation(why, SlideSeconds)
            : why == Reason.FromStart ? Explanation.FromStart
            : new Explanation(why, StillSeconds);
    }

    public override void Keep(Snapshot state)
    {
        motion.Keep(state);
        state.Keep(ref lastExplained);
        state.Keep(ref hadStills);
        state.Keep(ref wasStill);
        state.Keep(ref reason);
    }

    private Reason? WhyStill(in Moment moment)
    {
        var (recent, stopped) = (moment.Recent, motion.StoppedAt ?? moment.Time);
        var (moved, sinceCut) = (stopped - motion.MovingSince, stopped - recent.LastCut);
        var littleMoves = motion.StoppedAt is null || motion.WasSlight;

        // A title has more plain ground than moving parts. The black around one may have been taken for bars.
        var cues = moment.Cues;
        var isMostlyGround = (motion.MovingShare - cues.GroundShare) * (1 - cues.BarShare) < cues.BarShare;
        var isTitle = cues.IsGraphics && (isMostlyGround || hadStills) && Math.Min(moved, sinceCut) < GraphicsMovingSeconds;
        return stopped - recent.LastFade < ShotSeconds ? Reason.StillAfterFade
            : sinceCut < ShotSeconds ? Reason.StillAfterCut
            : recent.IsOpening(stopped) && (moved < MovingSeconds || littleMoves) ? Reason.FromStart
            : isTitle ? Reason.Graphics
            : littleMoves ? Reason.LittleMoves
            : motion.EndedInJump ? Reason.StillAfterCut
            : motion.DiedAway ? Reason.MotionDiedAway
            : moved < MovingSeconds ? Reason.UsualStill
            : null;
    }
}
