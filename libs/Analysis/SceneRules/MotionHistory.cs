namespace Framewatch.Analysis;

/// <summary>How a picture has been moving. While it is stopped, this stays as it was at the last frame that moved.</summary>
internal sealed class MotionHistory
{
    // The picture has stopped when its motion falls to this share of what it was, and to no more levels than an
    // analogue input's noise gives. A shorter stop is a repeated frame.
    private const double StoppedShare = 0.15;
    private const double StoppedMotion = 0.25;
    private const double RepeatSeconds = 0.2;
    private const double UsualSeconds = 0.12;

    // The last step is steady within this factor of the usual one. A lively picture may slow down by more.
    private const double SteadyFactor = 2;
    private const double LivelyFactor = 5;

    // Shares of the cells that move: below the first a picture is all but still, and above the second it is lively.
    private const double SlightShare = 0.025;
    private const double LivelyShare = 0.12;

    // Less motion than this, in levels, may be the noise of a camera or a coder.
    private const double SlightMotion = 0.15;

    // Even the fastest motion leaves a picture more like the last than this.
    private const double LeastLikeness = 0.5;

    private State now;

    /// <summary>When it stopped dead, in seconds; null while it moves, however little.</summary>
    public double? StoppedAt => now.IsStopped ? now.StoppedAt : null;

    /// <summary>When it last began to move.</summary>
    public double MovingSince => now.MovingSince;

    public double MovingShare => now.UsualShare;

    public bool WasSlight => now.UsualShare < SlightShare || now.UsualMotion < SlightMotion;

    public bool DiedAway =>
        now.Last.Motion * (now.Last.MovingShare < LivelyShare ? SteadyFactor : LivelyFactor) < now.UsualMotion;

    /// <summary>Whether the last step was to another picture, like a cut between two that are much alike.</summary>
    public bool EndedInJump => now.Last.Motion > now.UsualMotion * SteadyFactor || now.Last.Likeness < LeastLikeness;

    /// <param name="moment">The next frame.</param>
    /// <param name="isStill">Whether the freeze detector takes it for still.</param>
    /// <param name="wasStill">The same of the frame before.</param>
    public void Add(in Moment moment, bool isStill, bool wasStill)
    {
        var cues = moment.Cues;
        var hasFallen = cues.Motion <= StoppedShare * Math.Min(now.UsualMotion, now.Last.Motion);
        var hasStopped = hasFallen && cues.Motion <= StoppedMotion;
        var isLongStop = moment.Time - StoppedAt >= RepeatSeconds;
        if (isStill || (hasStopped && !isLongStop))
        {
            now = hasStopped && !now.IsStopped ? now with { IsStopped = true, StoppedAt = moment.Time } : now;
            return;
        }

        // A frame that was repeated before it was coded still changes a little.
        if (hasFallen && !now.WasRepeat && !now.IsStopped)
        {
            now = now with { WasRepeat = true };
            return;
        }

        // A cut's own jump says nothing of the motion in the new shot.
        var restarts = isLongStop || wasStill;
        var weight = restarts || cues.IsCut || now.UsualMotion == 0 ? 1 : Math.Min(1, moment.Duration / UsualSeconds);
        now = new State(
            UsualMotion: double.Lerp(now.UsualMotion, cues.IsCut ? 0 : cues.Motion, weight),
            UsualShare: double.Lerp(now.UsualShare, cues.MovingShare, weight),
            Last: new Step(cues.Motion, cues.MovingShare, cues.Likeness),
            MovingSince: restarts ? moment.Time : now.MovingSince);
    }

    public void Keep(Snapshot state) => state.Keep(ref now);

    private readonly record struct Step(float Motion, float MovingShare, float Likeness);

    private readonly record struct State(
        double UsualMotion, double UsualShare, Step Last, double MovingSince,
        double StoppedAt = 0, bool IsStopped = false, bool WasRepeat = false);
}
