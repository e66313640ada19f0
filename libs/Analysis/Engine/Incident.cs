namespace Framewatch.Analysis;

/// <summary>Alarms of one capture run that describe one event: they have the same cause, and meet in media time.</summary>
/// <param name="Number">Counts the run's incidents from 0, in the order in which they were first raised.</param>
/// <param name="Lead">The worst of its alarms; see <see cref="Rank"/>.</param>
/// <param name="Kinds">Those of its alarms, in the order in which they joined.</param>
/// <param name="Alarms">How many alarms it has.</param>
/// <param name="FirstFrame">The first bad frame of any.</param>
/// <param name="LastFrame">The last bad frame of any, as of the latest change.</param>
/// <param name="Start">Media time at the start of the first.</param>
/// <param name="End">Media time at the end of the last.</param>
/// <param name="Raised">The media time at which it first showed.</param>
public sealed record Incident(
    int Number,
    Alarm Lead,
    IReadOnlyList<AlarmKind> Kinds,
    int Alarms,
    long FirstFrame,
    long LastFrame,
    TimeSpan Start,
    TimeSpan End,
    TimeSpan? Raised)
{
    public string Cause => Lead.Kind.Cause;

    public Health Severity => Lead.Severity;

    /// <summary>Some alarm of it is not yet cleared.</summary>
    public bool IsOpen => OpenAlarms > 0;

    internal int OpenAlarms { get; init; }

    /// <summary>
    /// The higher leads, and of equals the first. Red comes first and then the catalogue's order, so that one event has the
    /// same title whichever of its alarms came first.
    /// </summary>
    public static int Rank(Health severity, string kind) =>
        ((int)severity * AlarmKinds.All.Count) - AlarmKinds.All.TakeWhile(other => other.Name != kind).Count();

    /// <summary>One that the alarm is about to join as its first.</summary>
    internal static Incident For(int number, Alarm alarm) =>
        new(number, alarm, [], 0, alarm.FirstFrame, alarm.LastFrame, alarm.Start, alarm.End, alarm.Raised);

    internal Incident After(AlarmStep step, Alarm alarm)
    {
        var leads = (Lead.Kind.Name, Lead.Start) == (alarm.Kind.Name, alarm.Start)
            || Rank(alarm.Severity, alarm.Kind.Name) > Rank(Severity, Lead.Kind.Name);
        return this with
        {
            Lead = leads ? alarm : Lead,
            Kinds = [.. Kinds.Append(alarm.Kind).DistinctBy(kind => kind.Name)],
            Alarms = Alarms + (step == AlarmStep.Raised ? 1 : 0),
            OpenAlarms = OpenAlarms + step switch { AlarmStep.Raised => 1, AlarmStep.Cleared => -1, _ => 0 },
            FirstFrame = Math.Min(FirstFrame, alarm.FirstFrame),
            LastFrame = Math.Max(LastFrame, alarm.LastFrame),
            Start = alarm.Start < Start ? alarm.Start : Start,
            End = alarm.End > End ? alarm.End : End,
        };
    }
}

/// <summary>A step of an alarm, and its incident after that step.</summary>
public readonly record struct IncidentChange(AlarmStep Step, Alarm Alarm, Incident Incident)
{
    /// <summary>Otherwise it concerns the latest incident of its cause.</summary>
    public bool BeginsIncident => Step == AlarmStep.Raised && Incident.Alarms == 1;
}
