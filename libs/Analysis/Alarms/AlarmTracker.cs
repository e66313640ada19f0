namespace Framewatch.Analysis;

/// <summary>Applies a profile's rules to one capture run's results, in order. Not thread-safe.</summary>
public sealed class AlarmTracker(Profile profile)
{
    private static readonly AlarmKind[] Kinds = [.. AlarmKinds.All.Except([AlarmKinds.Transport])];

    private readonly Watch[] watches = Array.ConvertAll(Kinds, kind => new Watch(kind));
    private readonly SceneRule?[] sceneRules = Array.ConvertAll(Kinds, kind => kind.SceneRule?.Invoke());
    private readonly RecentScene recent = new();
    private readonly Watch transport = new(AlarmKinds.Transport);
    private readonly List<(TimeSpan Start, long Faults)> lastSecond = [];
    private readonly HashSet<string> present = [];
    private long nextFrame;
    private TimeSpan lastEnd;
    private TimeSpan? firstTime;

    /// <summary>May be changed between frames.</summary>
    public Profile Profile { get; set; } = profile;

    /// <summary>The alarms that are raised and not yet cleared, as they stand now.</summary>
    public IEnumerable<Alarm> Open => watches.Append(transport).Select(watch => watch.Alarm).OfType<Alarm>();

    /// <summary>The faults that the programme explains so far. Each will end as a note, or turn into an alarm.</summary>
    public IEnumerable<Note> OpenNotes => watches.Select(watch => watch.Note).OfType<Note>();

    /// <summary>Carries on a run that another tracker began: its open alarms go on, and are not raised again.</summary>
    public void Resume(long nextFrame, TimeSpan time, IEnumerable<Alarm> open)
    {
        this.nextFrame = nextFrame;
        lastEnd = time;
        foreach (var alarm in open)
        {
            WatchOf(alarm.Kind).Resume(alarm, Profile.RuleFor(alarm.Kind));
        }
    }

    public Judgement Observe(FrameResult result) => ObserveFrame(result, formatChanges: null);

    /// <param name="result">The next frame's.</param>
    /// <param name="formatChanges">The value of <see cref="AlarmKinds.UnstableFormat"/> at this frame.</param>
    internal Judgement ObserveFrame(FrameResult result, int? formatChanges)
    {
        double? Value(AlarmKind kind) => ReferenceEquals(kind, AlarmKinds.UnstableFormat) ? formatChanges : ValueOf(kind, result);

        if (result.Cues is { } cues)
        {
            recent.Add(result, cues, followsLast: firstTime is not null && result.Number == nextFrame);
        }

        firstTime ??= result.Time;
        nextFrame = result.Number + 1;
        lastEnd = result.Time + result.Duration;
        present.Clear();
        foreach (var watch in watches)
        {
            // A kind that is switched off still explains others, or black would come back as low contrast.
            var rule = Profile.RuleFor(watch.Kind);
            if ((rule.Enabled || Profile.Context) && Value(watch.Kind) is { } value
                && watch.Grade(rule, value) != Health.Green)
            {
                present.Add(watch.Kind.Name);
            }
        }

        var outcome = new Outcome();
        foreach (var (index, watch) in watches.Index())
        {
            var rule = Profile.RuleFor(watch.Kind);
            var shown = present.Contains(watch.Kind.Name) && Profile.Raises(watch.Kind)
                && !watch.Kind.ExplainedBy.Any(present.Contains);
            var sample = new Sample(result.Number, result.Time, result.Duration, shown ? Value(watch.Kind) : null)
            {
                Explanation = Explain(watch, sceneRules[index], result, outcome),
            };
            watch.Observe(rule, sample, outcome);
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
        var outage = WatchOf(kind);
        outage.ObserveOutage(Profile.RuleFor(kind), nextFrame, lastEnd, lasted, outcome);
        if (outage.Alarm is not null)
        {
            foreach (var watch in watches.Where(watch => watch != outage))
            {
                watch.Close(outcome);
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
        foreach (var watch in watches.Append(transport))
        {
            watch.RaiseIfBegunBy(firstTime.GetValueOrDefault() + RecentScene.Opening, Profile.RuleFor(watch.Kind), outcome);
            watch.Close(outcome);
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
        foreach (var watch in watches.Append(transport))
        {
            watch.Keep(state);
        }
    }

    private static double? ValueOf(AlarmKind kind, FrameResult result) => kind.Metric is { } metric ? result[metric] : null;

    /// <summary>
    /// Shows a frame to a kind's scene rule, which follows the programme even while the profile does not heed it.
    /// </summary>
    private Explanation? Explain(Watch watch, SceneRule? sceneRule, FrameResult result, Outcome outcome)
    {
        if (sceneRule is null || result.Cues is not { } cues)
        {
            return null;
        }

        var (rule, value) = (Profile.RuleFor(watch.Kind), ValueOf(watch.Kind, result));
        var explanation = sceneRule.Explain(value is { } known
            ? new Moment(result, cues, recent, watch.Excess(rule, known), watch.Grade(rule, known), !watch.IsOpen)
            : new Moment(result, cues, recent, null, Health.Green, !watch.IsOpen));
        if (!Profile.ReadsScene(watch.Kind))
        {
            return null;
        }

        if (sceneRule.HasJustSetIn && watch.Note is not null)
        {
            watch.Close(outcome);
        }

        return explanation;
    }

    private Watch WatchOf(AlarmKind kind) => watches.Append(transport).Single(watch => watch.Kind.Name == kind.Name);
}
