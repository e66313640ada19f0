namespace Framewatch.Analysis;

/// <summary>
/// A box cuts its sound off, or loses one side of it. A programme lets its sound die away, or pauses as it has done before.
/// </summary>
internal sealed class SilenceRule : SceneRule
{
    private const double PauseSeconds = 10;

    // A silence of this length or more, within the recent past, shows that the programme's pauses are silent.
    private const double NoticedSeconds = 0.2;
    private const double RecentSeconds = 20;

    private double began;
    private double lastPause = double.NegativeInfinity;
    private Reason? reason;

    public override Explanation? Explain(in Moment moment)
    {
        if (moment.Grade == Health.Green)
        {
            return null;
        }

        if (moment.IsOnset)
        {
            began = moment.Time;
            reason = moment.Recent.IsOpening(began) && moment.Recent.SoundCutOff < 0 ? Reason.FromStart
                : began - moment.Recent.SoundCutOff > NoticedSeconds ? Reason.SoundDiedAway
                : began - lastPause < RecentSeconds ? Reason.UsualPause
                : null;
        }

        // One that lasted until it alarmed was no pause, and excuses nothing after it.
        var lasted = moment.Time - began;
        if (lasted >= NoticedSeconds && reason != Reason.FromStart)
        {
            lastPause = reason is null && lasted > 1 ? double.NegativeInfinity : moment.Time;
        }

        var oneSideIsDead = moment.Cues.SoundLevel > moment.Result["audio_silence"];
        return reason is { } why && !oneSideIsDead ? new Explanation(why, PauseSeconds) : null;
    }

    public override void Keep(Snapshot state)
    {
        state.Keep(ref began);
        state.Keep(ref lastPause);
        state.Keep(ref reason);
    }
}
