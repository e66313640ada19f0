namespace Framewatch.Analysis;

/// <summary>Puts one capture run's alarms into incidents. Give it every step of every alarm, in order.</summary>
public sealed class IncidentGrouper
{
    private static readonly AlarmKind[] Kinds = [.. AlarmKinds.All];

    // By cause.
    private readonly SortedDictionary<string, Incident> latest = new(StringComparer.Ordinal);
    private int count;

    public IncidentChange Follow(AlarmStep step, Alarm alarm)
    {
        var incident = latest.GetValueOrDefault(alarm.Kind.Cause);
        if (incident is null || (step == AlarmStep.Raised && !Joins(alarm, incident)))
        {
            incident = Incident.For(count++, alarm);
        }

        return new IncidentChange(step, alarm, latest[alarm.Kind.Cause] = incident.After(step, alarm));
    }

    internal void Keep(Snapshot state)
    {
        state.Keep(ref count);
        var saved = latest.Values.ToArray();
        for (int index = 0, causes = state.Exchange(saved.Length); index < causes; index++)
        {
            var incident = Keep(state, saved.ElementAtOrDefault(index));
            latest[incident.Cause] = incident;
        }
    }

    /// <summary>
    /// An alarm that is raised late can start within an incident that has ended, and opens it again. That holds only for alarms
    /// measured on frames: media time stands still during outages, so separate ones would seem to overlap.
    /// </summary>
    private static bool Joins(Alarm alarm, Incident incident) =>
        incident.IsOpen || (alarm.Kind.Metric is not null && alarm.Start < incident.End);

    private static Incident Keep(Snapshot state, Incident? saved)
    {
        var old = saved ?? Incident.For(0, new Alarm(Kinds[0], default, 0, 0, default, default, 0, 0, 0));
        int[] kinds = [.. old.Kinds.Prepend(old.Lead.Kind).Select(kind => Array.FindIndex(Kinds, own => own.Name == kind.Name))];
        state.Keep(ref kinds);
        Alarm? lead = old.Lead;
        state.Keep(ref lead, Kinds[kinds[0]]);
        var raised = old.Raised;
        state.Keep(ref raised);
        return new Incident(
            state.Exchange(old.Number), lead!, [.. kinds.Skip(1).Select(index => Kinds[index])], state.Exchange(old.Alarms),
            state.Exchange(old.FirstFrame), state.Exchange(old.LastFrame), state.Exchange(old.Start), state.Exchange(old.End),
                raised)
        {
            OpenAlarms = state.Exchange(old.OpenAlarms),
        };
    }
}
