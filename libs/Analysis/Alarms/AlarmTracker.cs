namespace Framewatch.Analysis;

/// <summary>Applies a profile's rules to one capture run's results, in order. Not thread-safe.</summary>
public sealed class AlarmTracker(Profile profile)
{
    private static readonly AlarmKind[] Kinds = [.. AlarmKinds.All.Except([AlarmKinds.Transport])];

    private static readonly Metric?[] KindMetrics = Array.ConvertAll(Kinds, kind => kind.Metric);

    // These three, like the rules, are in the order of the kinds.
    private readonly double?[] values = new double?[Kinds.Length];
    private readonly FaultTracker[] trackers = Array.ConvertAll(Kinds, kind => new FaultTracker(kind));
    private readonly SceneRule?[] sceneRules = Array.ConvertAll(Kinds, kind => kind.SceneRule?.Invoke());
    private readonly RecentScene recent = new();
    private readonly FaultTracker transport = new(AlarmKinds.Transport);
    private readonly List<(TimeSpan Start, long Faults)> lastSecond = [];
    private readonly HashSet<string> present = [];
    private KindRule[] rules = RulesOf(profile);
    private long nextFrame;
    private TimeSpan lastEnd;
    private TimeSpan? firstTime;

    /// <summary>May be changed between frames.</summary>
    public Profile Profile
    {
        get;
        set
        {
            if (!ReferenceEquals(field, value))
            {
                field = value;
                rules = RulesOf(value);
            }
        }
    } = profile;

    /// <summary>The alarms that are raised and not yet cleared, as they stand now.</summary>
    public IEnumerable<Alarm> Open => trackers.Append(transport).Select(tracker => tracker.Alarm).OfType<Alarm>();

    /// <summary>The faults that the programme explains so far. Each will end as a note, or turn into an alarm.</summary>
    public IEnumerable<Note> OpenNotes => trackers.Select(tracker => tracker.Note).OfType<Note>();

    /// <summary>Carries on a run that another tracker began: its open alarms go on, and are not raised again.</summary>
    public void Resume(long nextFrame, TimeSpan time, IEnumerable<Alarm> open)
    {
        this.nextFrame = nextFrame;
        lastEnd = time;
        foreach (var alarm in open)
        {
            TrackerOf(alarm.Kind).Resume(alarm, Profile.RuleFor(alarm.Kind));
        }
    }

    public Judgement Observe(FrameResult result) => ObserveFrame(result, formatChanges: null);

    /// <param name="result">The next frame's.</param>
    /// <param name="formatChanges">The value of <see cref="AlarmKinds.UnstableFormat"/> at this frame.</param>
    internal Judgement ObserveFrame(FrameResult result, int? formatChanges)
    {
        if (result.Cues is { } cues)
        {
            recent.Add(result, cues, followsLast: firstTime is not null && result.Number == nextFrame);
        }

        firstTime ??= result.Time;
        nextFrame = result.Number + 1;
        lastEnd = result.Time + result.Duration;
        ReadValues(result, formatChanges);

        var outcome = new Outcome();
        for (var index = 0; index < Kinds.Length; index++)
        {
            var kind = Kinds[index];
            var isShown = present.Contains(kind.Name) && rules[index].Raises && !kind.ExplainedBy.Any(present.Contains);
            var sample = new Sample(result.Number, result.Time, result.Duration, isShown ? values[index] : null)
            {
                Explanation = Explain(index, result, outcome),
            };
            trackers[index].Observe(rules[index].Rule, sample, outcome);
        }

        return outcome.ToJudgement();
    }

    /// <summary>
    /// Reports that the source has given no picture for so long since its last frame. Call it again as the outage goes
    /// on; the next frame ends it. Never call it for a fault of the rig, such as a lost node.
    /// </summary>
    /// <param name="kind"><see cref="AlarmKinds.NoVideo"/> or <see cref="AlarmKinds.Scrambled"/>.</param>
    /// <param name="lasted">The time since the end of the last frame.</param>
    public Judgement ObserveOutage(AlarmKind kind, TimeSpan lasted)
    {
        var outcome = new Outcome();
        var outage = TrackerOf(kind);
        outage.ObserveOutage(Profile.RuleFor(kind), nextFrame, lastEnd, lasted, outcome);
        if (outage.Alarm is not null)
        {
            foreach (var tracker in trackers.Where(tracker => tracker != outage))
            {
                tracker.Close(outcome);
            }
        }

        return outcome.ToJudgement();
    }

    /// <summary>
    /// Reports the transport faults of a stretch of time, also when there were none. They go on with or without
    /// pictures, so the stretches may follow a clock of their own.
    /// </summary>
    public IReadOnlyList<AlarmChange> ObserveTransport(long frame, TimeSpan start, TimeSpan duration, long faults)
    {
        while (lastSecond is [var old, ..] && old.Start < start + duration - TimeSpan.FromSeconds(1))
        {
            lastSecond.RemoveAt(0);
        }

        // A longer stretch counts by its mean, but a single fault in it still counts.
        double? value = null;
        if (faults > 0)
        {
            lastSecond.Add((start, faults));
            value = Math.Ceiling(lastSecond.Sum(part => part.Faults) / Math.Max(1, Math.Round(duration.TotalSeconds)));
        }

        var (rule, outcome) = (Profile.RuleFor(transport.Kind), new Outcome());
        var shown = rule.Enabled && value is { } count && transport.Grade(rule, count) != Health.Green;
        transport.Observe(rule, new Sample(frame, start, duration, shown ? value : null), outcome);
        return outcome.ToJudgement().Changes;
    }

    /// <summary>Ends the run: clears every open alarm.</summary>
    public IReadOnlyList<AlarmChange> Finish() => End().Changes;

    /// <summary>Ends the run. A fault that lasted from its start to its end is raised, and cleared, only now.</summary>
    public Judgement End()
    {
        var outcome = new Outcome();
        foreach (var tracker in trackers.Append(transport))
        {
            tracker.RaiseIfBegunBy(firstTime.GetValueOrDefault() + RecentScene.Opening, Profile.RuleFor(tracker.Kind), outcome);
            tracker.Close(outcome);
        }

        return outcome.ToJudgement();
    }

    /// <summary>Saves or restores all that it remembers.</summary>
    internal void Keep(Snapshot state)
    {
        state.Keep(ref nextFrame);
        state.Keep(ref lastEnd);
        state.Keep(ref firstTime);
        state.Keep(lastSecond);
        recent.Keep(state);
        Array.ForEach(sceneRules, rule => rule?.Keep(state));
        foreach (var tracker in trackers.Append(transport))
        {
            tracker.Keep(state);
        }
    }

    private static KindRule[] RulesOf(Profile profile) =>
        Array.ConvertAll(Kinds, kind => new KindRule(profile.RuleFor(kind), profile.Raises(kind), profile.ReadsScene(kind)));

    /// <summary>Takes each kind's value from a frame, and lists the kinds that are past their thresholds.</summary>
    private void ReadValues(FrameResult result, int? formatChanges)
    {
        present.Clear();
        for (var index = 0; index < Kinds.Length; index++)
        {
            values[index] = KindMetrics[index] is { } metric ? result[metric]
                : ReferenceEquals(Kinds[index], AlarmKinds.UnstableFormat) ? formatChanges
                : null;

            // A kind that is switched off still explains others, or black would come back as low contrast.
            var rule = rules[index].Rule;
            if ((rule.Enabled || Profile.Context) && values[index] is { } value
                && trackers[index].Grade(rule, value) != Health.Green)
            {
                present.Add(Kinds[index].Name);
            }
        }
    }

    /// <summary>
    /// Shows a frame to a kind's scene rule, even if the profile ignores the answer, so that its history is complete.
    /// </summary>
    private Explanation? Explain(int index, FrameResult result, Outcome outcome)
    {
        if (sceneRules[index] is not { } sceneRule || result.Cues is not { } cues)
        {
            return null;
        }

        var tracker = trackers[index];
        var rule = rules[index].Rule;
        var explanation = sceneRule.Explain(values[index] is { } known
            ? new Moment(result, cues, recent, tracker.Excess(rule, known), tracker.Grade(rule, known), !tracker.IsOpen)
            : new Moment(result, cues, recent, null, Health.Green, !tracker.IsOpen));
        if (!rules[index].ReadsScene)
        {
            return null;
        }

        if (sceneRule.HasJustSetIn && tracker.Note is not null)
        {
            tracker.Close(outcome);
        }

        return explanation;
    }

    private FaultTracker TrackerOf(AlarmKind kind) =>
        trackers.Append(transport).Single(tracker => tracker.Kind.Name == kind.Name);

    /// <summary>What a profile says of one kind, looked up once for all frames.</summary>
    private readonly record struct KindRule(AlarmRule Rule, bool Raises, bool ReadsScene);
}
