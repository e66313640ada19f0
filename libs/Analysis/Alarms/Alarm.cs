namespace Framewatch.Analysis;

/// <summary>
/// One fault, from its first bad frame to its last. Its kind and first frame never change, so together they identify
/// it within a capture run. An outage has no frames: it bears the number of the frame that is awaited.
/// </summary>
/// <param name="Kind">What is wrong.</param>
/// <param name="Severity">The worst that it has been: yellow or red.</param>
/// <param name="FirstFrame">The first bad frame.</param>
/// <param name="LastFrame">The last bad frame so far.</param>
/// <param name="Start">Media time at the start of the first bad frame.</param>
/// <param name="End">Media time at the end of the last bad frame.</param>
/// <param name="Value">The worst value.</param>
/// <param name="Threshold">The threshold of its severity that the value passed.</param>
/// <param name="WorstFrame">The frame that shows the fault best.</param>
public sealed record Alarm(
    AlarmKind Kind,
    Health Severity,
    long FirstFrame,
    long LastFrame,
    TimeSpan Start,
    TimeSpan End,
    double Value,
    double Threshold,
    long WorstFrame)
{
    /// <summary>The media time at which it first showed; null if it was stored by a release that did not keep that.</summary>
    public TimeSpan? Raised { get; init; }
}

/// <summary>A threshold was passed for its hold time, but the programme explains it. It has no colour.</summary>
/// <param name="Fault">What would otherwise have been raised, with the severity that it would have had.</param>
/// <param name="Reason">What the programme was doing, such as "a still after a cut".</param>
public sealed record Note(Alarm Fault, string Reason);

public enum AlarmStep
{
    Raised,

    /// <summary>It turned from yellow to red.</summary>
    Escalated,
    Cleared,
}

public readonly record struct AlarmChange(AlarmStep Step, Alarm Alarm);

/// <summary>What the alarm rules made of one frame.</summary>
/// <param name="Health">The worst alarm whose fault this frame shows, or green.</param>
/// <param name="Changes">Alarms that were raised, escalated or cleared.</param>
/// <param name="WorstSoFar">
/// Kinds for which this frame is the worst of a fault that is raised or may yet be: keep it as their evidence.
/// </param>
public readonly record struct Judgement(Health Health, IReadOnlyList<AlarmChange> Changes, IReadOnlyList<AlarmKind> WorstSoFar)
{
    /// <summary>Notes that ended. One that turned into an alarm is never among them.</summary>
    public IReadOnlyList<Note> Notes { get => field ?? []; init; }
}
