using Framewatch.Server.Storage;

namespace Framewatch.Server.Pipeline;

/// <summary>Keeps the rows of one stream's alarms, incidents and notes, and carries on those that are stored.</summary>
internal sealed class AlarmLog
{
    private readonly Claim claim;

    // The open alarm of each kind, and the latest incident of each cause.
    private readonly Dictionary<string, AlarmRow> alarms;
    private readonly Dictionary<string, IncidentRow> incidents;

    public AlarmLog(Claim claim)
    {
        this.claim = claim;
        Times = new RunTimes(claim);
        Notes = new NoteLog(claim, Times);
        alarms = claim.OpenAlarms.DistinctBy(row => row.Kind).ToDictionary(row => row.Kind, row => row.Copy());
        incidents = claim.Incidents.DistinctBy(row => row.Cause).ToDictionary(row => row.Cause, row => row.Copy());
        foreach (var row in alarms.Values)
        {
            // An earlier release's alarm has no incident yet.
            var cause = AlarmKinds.Find(row.Kind)!.Cause;
            IncidentOf(row, cause, begins: incidents.GetValueOrDefault(cause) is not { EndedAt: null });
        }
    }

    public RunTimes Times { get; }

    public NoteLog Notes { get; }

    public DateTimeOffset? StartOfOpen(AlarmKind kind) => alarms.GetValueOrDefault(kind.Name)?.StartedAt;

    /// <summary>Copies of the engine's open alarms as they stand now, and of their incidents.</summary>
    public (List<AlarmRow> Alarms, List<IncidentRow> Incidents) Open(IEnumerable<Alarm> open)
    {
        var rows = open.Select(alarm => (Alarm: Update(alarm, null), alarm.Kind.Cause)).ToList();
        var theirs = rows.ConvertAll(row => IncidentOf(row.Alarm, row.Cause, begins: false));
        return (rows.ConvertAll(row => row.Alarm.Copy()), [.. theirs.Distinct().Select(incident => incident.Copy())]);
    }

    /// <summary>Adds all that is open, as far as it has got.</summary>
    public void WriteTo(IEnumerable<Alarm> open, Commit commit)
    {
        var (rows, theirs) = Open(open);
        commit.Alarms.AddRange(rows.Select(row => new AlarmUpdate(row, null)));
        theirs.ForEach(incident => commit.Incidents[incident.Id] = incident);
        Notes.WriteTo(commit);
    }

    /// <summary>Adds the alarm and its incident after the change, and gives them. Call it for each change, in order.</summary>
    public (AlarmRow Alarm, IncidentRow Incident) AddToCommit(IncidentChange change, Commit commit)
    {
        // When an alarm is raised late, only its note still knows when its first frame was captured.
        var row = Update(change.Alarm, change.Step == AlarmStep.Raised ? Notes.TurnInto(change.Alarm, commit) : null);
        if (change.Step == AlarmStep.Cleared)
        {
            row.EndedAt = row.LastSeenAt;
            alarms.Remove(row.Kind);
        }

        var incident = IncidentOf(row, change.Incident.Cause, change.BeginsIncident);
        incident.EndedAt = change.Incident.IsOpen ? null : incident.LastSeenAt;
        commit.Alarms.Add(new AlarmUpdate(row.Copy(), change.Step));
        commit.Incidents[incident.Id] = incident.Copy();
        commit.Urgent = true;
        return (row, incident);
    }

    private IncidentRow IncidentOf(AlarmRow row, string cause, bool begins)
    {
        if (begins || !incidents.TryGetValue(cause, out var incident))
        {
            incidents[cause] = IncidentRow.Of(row, cause);
            return incidents[cause];
        }

        incident.Include(row);
        return incident;
    }

    private AlarmRow Update(Alarm alarm, DateTimeOffset? startedAt)
    {
        if (!alarms.TryGetValue(alarm.Kind.Name, out var row))
        {
            var started = startedAt ?? Times.StartOf(alarm);
            row = new AlarmRow
            {
                Id = FaultRow.IdOf(claim.Run, alarm, started),
                ChannelId = claim.Channel.Id,
                Channel = claim.Channel.Name,
                RunId = claim.Run.Id,
                Kind = alarm.Kind.Name,
                StartedAt = started,
                RaisedTicks = alarm.Raised?.Ticks,
            };
            alarms[alarm.Kind.Name] = row;
        }

        row.Take(alarm, Times.EndOf(alarm, row.StartedAt));
        row.WorstFrame = alarm.WorstFrame;
        return row;
    }
}
