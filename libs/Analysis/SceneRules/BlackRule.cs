namespace Framewatch.Analysis;

/// <summary>
/// A box cuts to black with no fade, often takes the sound with it, and stays there. A programme fades, or pauses for a
/// moment while its sound goes on, or shows titles on black.
/// </summary>
internal sealed class BlackRule : SceneRule
{
    // The longest pause that was seen in trailers is 3.4 s. With no sound track there is less to go by, so the wait is short.
    private const double PauseSeconds = 3.7;
    private const double PauseWithoutTrackSeconds = 1.4;
    private const double FadeSeconds = 10;
    private const double TitleSeconds = 60;

    // A small title may as well be a channel's logo over a fault, so its grace period is shorter, and only while there is sound.
    private const double SmallTitleSeconds = 20;
    private const float SmallTitleSpread = 1;

    // A fade ends this near the black, and the sound of a box that fails stops this near it.
    private const double NearSeconds = 0.3;

    // The spread, in levels, of a picture that is all but black, and of the last picture of a quick fade.
    private const double FadedSpread = 4;
    private const double FadingSpread = 12;

    private double began;
    private Onset onset;
    private bool wasBlack;
    private double lastSpread;

    /// <summary>How the picture came to be black.</summary>
    private enum Onset
    {
        HardCut,
        Fade,

        /// <summary>It was black from the start of the run.</summary>
        Opening,
    }

    public override Explanation? Explain(in Moment moment)
    {
        var isBlack = moment.Grade != Health.Green;
        var isHardCut = lastSpread >= (moment.Time - moment.Recent.LastFade < NearSeconds ? FadingSpread : FadedSpread);

        // A hard cut counts even where the note of an earlier fade has not ended yet.
        HasJustSetIn = isBlack && !wasBlack && isHardCut && onset == Onset.Fade;
        if (HasJustSetIn || (isBlack && !wasBlack && moment.IsOnset))
        {
            began = moment.Time;
            onset = isHardCut ? Onset.HardCut : moment.Recent.IsOpening(began) ? Onset.Opening : Onset.Fade;
        }

        wasBlack = isBlack;
        lastSpread = moment.Cues.Spread;
        return onset != Onset.Fade && Math.Abs(moment.Recent.SoundCutOff - began) <= NearSeconds ? null
            : moment.Cues.IsGraphics ? new Explanation(Reason.Graphics, TitleSeconds)
            : moment.Cues is { Spread: >= SmallTitleSpread, SoundLevel: > RecentScene.SilentDb }
                ? new Explanation(Reason.Graphics, SmallTitleSeconds)
            : onset == Onset.Fade ? new Explanation(Reason.Fade, FadeSeconds)
            : onset == Onset.Opening ? new Explanation(Reason.FromStart, PauseSeconds)
            : new Explanation(Reason.BlackPause, moment.Cues.SoundLevel is null ? PauseWithoutTrackSeconds : PauseSeconds);
    }

    public override void Keep(Snapshot state)
    {
        state.Keep(ref began);

        // The snapshot's format has two flags for the onset.
        var isFade = state.Exchange(onset == Onset.Fade);
        var isOpening = state.Exchange(onset == Onset.Opening);
        onset = isFade ? Onset.Fade : isOpening ? Onset.Opening : Onset.HardCut;
        state.Keep(ref wasBlack);
        state.Keep(ref lastSpread);
    }
}
