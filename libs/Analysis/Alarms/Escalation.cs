namespace Framewatch.Analysis;

/// <summary>
/// Decides how severe an open fault may be shown. One that the programme explains stays a note for the explanation's grace
/// period, may be yellow after that, and may be red after twice as long.
/// </summary>
internal struct Escalation
{
    /// <summary>Good time within a note cancels this many times as much bad time.</summary>
    private const double GoodTimeWeight = 2;

    private Health earned;
    private Reason? reason;
    private bool isUnexplained;
    private double gracePeriodsUsed;
    private double graceSeconds;

    /// <summary>The highest severity that the thresholds and hold times alone have given.</summary>
    public readonly Health Earned => earned;

    /// <summary>The fault's first explanation; null if it has had none.</summary>
    public readonly Reason? Reason => reason;

    /// <summary>Carries on an alarm that has been raised already, which nothing can turn back into a note.</summary>
    public void Resume(Health severity)
    {
        earned = severity;
        isUnexplained = true;
    }

    public void AddExplainedTime(Explanation explanation, TimeSpan lasted)
    {
        reason ??= explanation.Reason;
        graceSeconds = explanation.Seconds;
        gracePeriodsUsed += lasted.TotalSeconds / graceSeconds;
    }

    /// <summary>Speech with silent pauses is one long note, whose pauses must not add up to an alarm.</summary>
    public void AddGoodTime(TimeSpan lasted) => gracePeriodsUsed =
        gracePeriodsUsed > 0 ? Math.Max(0, gracePeriodsUsed - GoodTimeWeight * lasted.TotalSeconds / graceSeconds) : 0;

    /// <summary>
    /// Takes the severity that the thresholds and hold times give on this frame, and returns what may be shown.
    /// </summary>
    public Health Allow(Health held, bool isExplained)
    {
        earned = held > earned ? held : earned;
        isUnexplained |= earned != Health.Green && !isExplained;
        var allowed = isUnexplained || gracePeriodsUsed >= 2 ? Health.Red : gracePeriodsUsed >= 1 ? Health.Yellow : Health.Green;
        return held < allowed ? held : allowed;
    }

    public void Reset()
    {
        earned = Health.Green;
        reason = null;
        isUnexplained = false;
        gracePeriodsUsed = 0;
    }

    public void Keep(Snapshot state)
    {
        state.Keep(ref earned);
        state.Keep(ref reason);
        state.Keep(ref isUnexplained);
        state.Keep(ref gracePeriodsUsed);
        state.Keep(ref graceSeconds);
    }
}
