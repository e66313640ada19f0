namespace Framewatch.Analysis;

/// <summary>What the engine made of one thing that it was given.</summary>
/// <param name="State">A frame's colour: the worst alarm that it shows, or else unknown if it follows a gap.</param>
/// <param name="Changes">Alarms that were raised, escalated or cleared, each with its incident.</param>
/// <param name="Notes">Notes that ended.</param>
/// <param name="WorstSoFar">See <see cref="Judgement.WorstSoFar"/>.</param>
/// <param name="EndedSegment">The segment that this frame came after.</param>
public readonly record struct EngineOutput(
    Health State,
    IReadOnlyList<IncidentChange> Changes,
    IReadOnlyList<Note> Notes,
    IReadOnlyList<AlarmKind> WorstSoFar,
    Segment? EndedSegment = null)
{
    /// <summary>At this frame; or at an earlier one, if changes come faster than <see cref="EventThrottle{T}"/> allows.</summary>
    public Throttled<FormatChange>? FormatChange { get; init; }
}

/// <summary>
/// Judges one capture run, for <c>analyze</c> and the server alike. Results, gaps, outages and transport reports go in as
/// one ordered stream; alarms, notes, incidents, segments and changes of format come out. It has no I/O and no clock, and is
/// not thread-safe.
/// </summary>
public sealed class ChannelEngine(Profile profile)
{
    private readonly SegmentBuilder segments = new();
    private readonly IncidentGrouper incidents = new();
    private readonly FormatChanges formats = new();
    private AlarmTracker rules = new(profile);
    private long nextFrame;
    private bool afterGap;

    /// <summary>May be changed between frames.</summary>
    public Profile Profile
    {
        get => rules.Profile;
        set => rules.Profile = value;
    }

    /// <summary>Every frame below this has been added, or lies in a gap.</summary>
    public long NextFrame => nextFrame;

    /// <inheritdoc cref="AlarmTracker.Open"/>
    public IEnumerable<Alarm> OpenAlarms => rules.Open;

    /// <inheritdoc cref="AlarmTracker.OpenNotes"/>
    public IEnumerable<Note> OpenNotes => rules.OpenNotes;

    /// <inheritdoc cref="SegmentBuilder.Current"/>
    public Segment? OpenSegment => segments.Current;

    /// <summary>Carries on exactly where <see cref="Save"/> was called. Null if the bytes are another release's.</summary>
    public static ChannelEngine? Restore(byte[] snapshot, Profile profile)
    {
        var engine = new ChannelEngine(profile);
        return Snapshot.TryRestore(snapshot, engine.Keep) ? engine : null;
    }

    /// <summary>
    /// Carries on a run that has no snapshot, as well as its stored rows allow: open alarms stay the same alarms, and hold
    /// times keep what the recent frames gave them.
    /// </summary>
    /// <param name="recent">The run's last frames, in order, from the start of a segment.</param>
    /// <param name="nextFrame">The frame that is awaited.</param>
    /// <param name="open">The alarms that have been raised and not cleared.</param>
    /// <param name="profile">The rules.</param>
    public static ChannelEngine Rebuild(
        IEnumerable<(FrameResult Result, Health State)> recent, long nextFrame, IReadOnlyList<Alarm> open, Profile profile)
    {
        var (engine, end) = (new ChannelEngine(profile), TimeSpan.Zero);
        foreach (var (result, state) in recent)
        {
            engine.rules.Observe(result);
            engine.segments.Add(result, state, profile.Plms);
            engine.nextFrame = result.Number + 1;
            end = result.Time + result.Duration;
        }

        // An alarm that only the replay knows was never announced, so the rules start afresh and must raise it again.
        if (engine.OpenAlarms.ExceptBy(open.Select(alarm => alarm.Kind.Name), alarm => alarm.Kind.Name).Any())
        {
            engine.rules = new AlarmTracker(profile);
        }

        engine.AddGap(nextFrame);
        engine.rules.Resume(nextFrame, end, open);
        foreach (var alarm in open)
        {
            engine.incidents.Follow(AlarmStep.Raised, alarm);
        }

        return engine;
    }

    /// <summary>A jump in the frames' numbers is a gap.</summary>
    public EngineOutput Add(FrameResult result)
    {
        AddGap(result.Number);
        var output = OutputOf(rules.ObserveFrame(result, formats.Observe(result)));

        // The frame after a gap carries the gap's mark into every chart and roll-up.
        var state = afterGap && output.State == Health.Green ? Health.Unknown : output.State;
        nextFrame = result.Number + 1;
        afterGap = false;
        return output with
        {
            State = state,
            EndedSegment = segments.Add(result, state, Profile.Plms),
            FormatChange = formats.Take(result.Time),
        };
    }

    /// <summary>The frames below <paramref name="upTo"/> which have not come never will: a fault of the rig.</summary>
    public void AddGap(long upTo)
    {
        afterGap |= upTo > nextFrame;
        nextFrame = Math.Max(nextFrame, upTo);
    }

    /// <inheritdoc cref="AlarmTracker.ObserveOutage"/>
    public EngineOutput AddOutage(AlarmKind kind, TimeSpan lasted) => OutputOf(rules.ObserveOutage(kind, lasted));

    /// <inheritdoc cref="AlarmTracker.ObserveTransport"/>
    public EngineOutput AddTransport(long frame, TimeSpan start, TimeSpan duration, long faults) =>
        OutputOf(new Judgement(Health.Green, rules.ObserveTransport(frame, start, duration, faults), []));

    /// <summary>Ends the run, and with it every alarm and note. <see cref="OpenSegment"/> is then its last.</summary>
    public EngineOutput End() => OutputOf(rules.End()) with { FormatChange = formats.Flush() };

    /// <summary>All that it remembers, in a few hundred bytes.</summary>
    public byte[] Save() => Snapshot.Save(Keep);

    private EngineOutput OutputOf(Judgement judgement) => new(
        judgement.Health,
        judgement.Changes.Count == 0
            ? []
            : judgement.Changes.Select(change => incidents.Follow(change.Step, change.Alarm)).ToArray(),
        judgement.Notes,
        judgement.WorstSoFar);

    private void Keep(Snapshot state)
    {
        state.Keep(ref nextFrame);
        state.Keep(ref afterGap);
        rules.Keep(state);
        segments.Keep(state);
        incidents.Keep(state);
        formats.Keep(state);
    }
}
