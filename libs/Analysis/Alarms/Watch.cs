namespace Framewatch.Analysis;

/// <summary>A frame as one kind's watch sees it; the value is null unless the frame shows that fault.</summary>
internal readonly record struct Sample(long Number, TimeSpan Time, TimeSpan Duration, double? Value);

/// <summary>Follows one kind of fault: holds it back until it has lasted, and then until it has gone.</summary>
internal sealed class Watch(AlarmKind kind)
{
    /// <summary>A fault that is not yet raised survives good frames for this long, since measures jitter.</summary>
    private static readonly TimeSpan Dip = TimeSpan.FromMilliseconds(200);

    // Green while it is only pending.
    private Alarm? fault;
    private double worstExcess;
    private TimeSpan yellowFor;
    private TimeSpan redFor;
    private TimeSpan lastRedEnd;

    public AlarmKind Kind => kind;

    public Alarm? Alarm => fault is { Severity: not Health.Green } ? fault : null;

    public Note? Note { get; private set; }

    public Health Grade(AlarmRule rule, double value)
    {
        var (sign, yellow, red) = Side(rule, value);
        var slack = Alarm is null ? 0 : Math.Abs(yellow) * rule.Hysteresis;
        return sign * (value - red) >= 0 ? Health.Red : sign * (value - yellow) >= -slack ? Health.Yellow : Health.Green;
    }

    public void Resume(Alarm alarm, AlarmRule rule)
    {
        fault = alarm;
        worstExcess = Excess(rule, alarm.Value);
    }

    public void Keep(Snapshot state)
    {
        state.Keep(ref fault, kind);
        state.Keep(ref worstExcess);
        state.Keep(ref yellowFor);
        state.Keep(ref redFor);
        state.Keep(ref lastRedEnd);
    }

    public void Observe(AlarmRule rule, Sample sample, Outcome outcome)
    {
        var end = sample.Time + sample.Duration;
        if (sample.Value is not { } value)
        {
            // An outage is over with the first frame, whose media time need not have moved on.
            if (fault is not null && (!rule.Enabled || kind.IsOutage || end - fault.End >= Patience(rule)))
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

        Escalate(rule, grade, outcome);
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
        yellowFor = redFor = lasted;
        Escalate(rule, grade, outcome);
    }

    public void Close(Outcome outcome)
    {
        if (Alarm is { } alarm)
        {
            outcome.Add(AlarmStep.Cleared, alarm);
        }

        fault = null;
        yellowFor = redFor = TimeSpan.Zero;
    }

    private TimeSpan Patience(AlarmRule rule) => Alarm is null ? Dip : rule.Clear;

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

    private void Escalate(AlarmRule rule, Health grade, Outcome outcome)
    {
        var earned = grade == Health.Red && redFor >= rule.RedHold ? Health.Red
            : yellowFor >= rule.YellowHold ? Health.Yellow
            : Health.Green;
        if (earned > fault!.Severity)
        {
            var (_, yellow, red) = Side(rule, fault.Value);
            var step = fault.Severity == Health.Green ? AlarmStep.Raised : AlarmStep.Escalated;
            fault = fault with { Severity = earned, Threshold = earned == Health.Red ? red : yellow, Raised = fault.Raised ?? fault.End };
            outcome.Add(step, fault);
        }

        outcome.Colour(fault.Severity);
    }

    private double Excess(AlarmRule rule, double value)
    {
        var (sign, yellow, _) = Side(rule, value);
        return sign * (value - yellow);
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
