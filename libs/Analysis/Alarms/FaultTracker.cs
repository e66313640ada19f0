namespace Framewatch.Analysis;

/// <summary>A frame as one kind's tracker sees it; the value is null unless the frame shows that fault.</summary>
internal readonly record struct Sample(long Number, TimeSpan Time, TimeSpan Duration, double? Value)
{
    /// <summary>Why the programme may look so on this frame; null if nothing explains it.</summary>
    public Explanation? Explanation { get; init; }
}

/// <summary>
/// Follows one kind of fault. It is raised after the rule's hold time, and cleared after its clear time. While the programme
/// explains it, it is a note.
/// </summary>
internal sealed class FaultTracker(AlarmKind kind)
{
    /// <summary>A fault that is not yet raised survives good frames for this long, since measures jitter.</summary>
    private static readonly TimeSpan PendingClearTime = TimeSpan.FromMilliseconds(200);

    // Green while it is only pending.
    private Alarm? fault;
    private double worstExcess;
    private TimeSpan yellowFor;
    private TimeSpan redFor;
    private TimeSpan lastRedEnd;

    private Escalation escalation;

    public AlarmKind Kind => kind;

    public Alarm? Alarm => fault is { Severity: not Health.Green } ? fault : null;

    public Note? Note => fault is { Severity: Health.Green } && escalation is { Earned: not Health.Green, Reason: { } reason }
        ? new Note(fault with { Severity = escalation.Earned }, Explanation.TextOf(reason))
        : null;

    /// <summary>Whether a fault is pending, noted or raised.</summary>
    public bool IsOpen => fault is not null;

    public Health Grade(AlarmRule rule, double value)
    {
        var (sign, yellow, red) = Side(rule, value);
        var slack = escalation.Earned == Health.Green ? 0 : Math.Abs(yellow) * rule.Hysteresis;
        return sign * (value - red) >= 0 ? Health.Red : sign * (value - yellow) >= -slack ? Health.Yellow : Health.Green;
    }

    /// <summary>How far a value is past the yellow threshold; below 0 if it is good.</summary>
    public double Excess(AlarmRule rule, double value)
    {
        var (sign, yellow, _) = Side(rule, value);
        return sign * (value - yellow);
    }

    public void Resume(Alarm alarm, AlarmRule rule)
    {
        fault = alarm;
        escalation.Resume(alarm.Severity);
        worstExcess = Excess(rule, alarm.Value);
    }

    public void Keep(Snapshot state)
    {
        state.Keep(ref fault, kind);
        state.Keep(ref worstExcess);
        state.Keep(ref yellowFor);
        state.Keep(ref redFor);
        state.Keep(ref lastRedEnd);
        escalation.Keep(state);
    }

    public void Observe(AlarmRule rule, Sample sample, Outcome outcome)
    {
        var end = sample.Time + sample.Duration;
        if (sample.Value is not { } value)
        {
            escalation.AddGoodTime(sample.Duration);

            // An outage is over with the first frame, whose media time need not have moved on.
            if (fault is not null && (!rule.Enabled || kind.IsOutage || end - fault.End >= ClearTime(rule)))
            {
                Close(outcome);
            }

            return;
        }

        var lasted = fault is null ? Begin(sample, value) : sample.Duration;
        fault = fault! with { LastFrame = sample.Number, End = end };
        var excess = Excess(rule, value);
        if (excess > worstExcess)
        {
            // Every frame of a fault that counts seconds is worse than the last, and shows the same.
            var keep = !kind.CountsSeconds || double.IsNegativeInfinity(worstExcess);
            worstExcess = excess;
            fault = fault with { Value = value, WorstFrame = keep ? sample.Number : fault.WorstFrame };
            if (keep)
            {
                outcome.KeepFrameFor(kind);
            }
        }

        yellowFor += lasted;
        var grade = Grade(rule, value);
        if (grade == Health.Red)
        {
            redFor = sample.Time - lastRedEnd > rule.Clear ? lasted : redFor + lasted;
            lastRedEnd = end;
        }

        if (sample.Explanation is { } explanation)
        {
            escalation.AddExplainedTime(explanation, lasted);
        }

        Escalate(rule, grade, isExplained: sample.Explanation is not null, outcome);
    }

    public void ObserveOutage(AlarmRule rule, long awaitedFrame, TimeSpan start, TimeSpan lasted, Outcome outcome)
    {
        var value = Math.Round(lasted.TotalSeconds, FrameResult.Decimals);
        var grade = rule.Enabled ? Grade(rule, value) : Health.Green;
        if (grade == Health.Green)
        {
            return;
        }

        fault ??= new Alarm(kind, Health.Green, awaitedFrame, awaitedFrame, start, start, value, rule.Yellow, awaitedFrame);
        fault = fault with { End = fault.Start + lasted, Value = value };
        yellowFor = lasted;
        redFor = lasted;
        Escalate(rule, grade, isExplained: false, outcome);
    }

    /// <summary>Raises a fault that began before this time by its thresholds and holds alone, whatever explains it.</summary>
    public void RaiseIfBegunBy(TimeSpan time, AlarmRule rule, Outcome outcome)
    {
        if (fault?.Start < time)
        {
            Raise(rule, escalation.Earned, outcome);
        }
    }

    public void Close(Outcome outcome)
    {
        if (Alarm is { } alarm)
        {
            outcome.Add(AlarmStep.Cleared, alarm);
        }
        else if (Note is { } note)
        {
            outcome.Add(note);
        }

        fault = null;
        yellowFor = TimeSpan.Zero;
        redFor = TimeSpan.Zero;
        escalation.Reset();
    }

    /// <summary>For how long the value must be good before the fault ends.</summary>
    private TimeSpan ClearTime(AlarmRule rule) => escalation.Earned == Health.Green ? PendingClearTime : rule.Clear;

    /// <summary>Opens a pending fault, and returns how long it has lasted by the end of this frame.</summary>
    private TimeSpan Begin(Sample sample, double value)
    {
        var earlier = kind.CountsSeconds && sample.Duration > TimeSpan.Zero
            ? Math.Clamp((long)Math.Round(value / sample.Duration.TotalSeconds) - 1, 0, sample.Number)
            : 0;
        var start = TimeSpan.FromTicks(Math.Max(0, sample.Time.Ticks - sample.Duration.Ticks * earlier));
        fault = new Alarm(kind, Health.Green, sample.Number - earlier, sample.Number, start, start, value, 0, sample.Number);
        worstExcess = double.NegativeInfinity;
        return sample.Duration * (earlier + 1);
    }

    private void Escalate(AlarmRule rule, Health grade, bool isExplained, Outcome outcome)
    {
        var held = grade == Health.Red && redFor >= rule.RedHold ? Health.Red
            : yellowFor >= rule.YellowHold ? Health.Yellow
            : Health.Green;
        if (held > escalation.Earned && Alarm is null)
        {
            // A note shows the threshold that it would have been raised with.
            fault = fault! with { Threshold = ThresholdOf(rule, held) };
        }

        Raise(rule, escalation.Allow(held, isExplained), outcome);
        outcome.Colour(fault!.Severity);
    }

    private void Raise(AlarmRule rule, Health severity, Outcome outcome)
    {
        if (severity > fault!.Severity)
        {
            var step = fault.Severity == Health.Green ? AlarmStep.Raised : AlarmStep.Escalated;
            var raised = fault.Raised ?? fault.End;
            fault = fault with { Severity = severity, Threshold = ThresholdOf(rule, severity), Raised = raised };
            outcome.Add(step, fault);
        }
    }

    private double ThresholdOf(AlarmRule rule, Health severity)
    {
        var (_, yellow, red) = Side(rule, fault!.Value);
        return severity == Health.Red ? red : yellow;
    }

    /// <summary>The thresholds that the value is nearest to, and which way is worse.</summary>
    private (int Sign, double Yellow, double Red) Side(AlarmRule rule, double value) => kind.Direction switch
    {
        Direction.Below => (-1, rule.Yellow, rule.Red),
        Direction.Outside when rule.YellowBelow is { } low && value < (low + rule.Yellow) / 2 =>
            (-1, low, rule.RedBelow ?? double.NegativeInfinity),
        _ => (1, rule.Yellow, rule.Red),
    };
}
