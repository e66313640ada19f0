using Framewatch.Server.Storage;

namespace Framewatch.Server.Pipeline;

/// <summary>Keeps the rows of one stream's notes.</summary>
internal sealed class NoteLog(Claim claim, RunTimes times)
{
    // By kind.
    private readonly Dictionary<string, NoteRow> rows =
        claim.OpenNotes.DistinctBy(row => row.Kind).ToDictionary(row => row.Kind, row => row.Copy());

    /// <summary>Ends the note that has turned into this alarm, and gives its start; null if there was none.</summary>
    public DateTimeOffset? TurnInto(Alarm alarm, Commit commit)
    {
        if (rows.GetValueOrDefault(alarm.Kind.Name) is not { } row || row.FirstFrame != alarm.FirstFrame)
        {
            return null;
        }

        row.RaisedAt = times.Latest;
        End(row, commit);
        return row.StartedAt;
    }

    /// <summary>Call it after each step of the engine, and after <see cref="TurnInto"/> for that step's alarms.</summary>
    public void Follow(IReadOnlyList<Note> ended, List<Note> open, Commit commit)
    {
        foreach (var note in ended)
        {
            End(Update(note, commit), commit);
        }

        open.ForEach(note => Update(note, commit));
        if (rows.Count > open.Count)
        {
            // An engine that had no snapshot knows nothing of these.
            rows.Values.ExceptBy(open.Select(note => note.Fault.Kind.Name), row => row.Kind).ToList()
                .ForEach(row => End(row, commit));
        }
    }

    /// <summary>Adds the open notes, as far as they have got.</summary>
    public void WriteTo(Commit commit)
    {
        foreach (var row in rows.Values)
        {
            commit.Notes[row.Id] = row.Copy();
        }
    }

    private NoteRow Update(Note note, Commit commit)
    {
        var fault = note.Fault;
        if (rows.GetValueOrDefault(fault.Kind.Name) is { } other && other.FirstFrame != fault.FirstFrame)
        {
            End(other, commit);
        }

        if (!rows.TryGetValue(fault.Kind.Name, out var row))
        {
            var started = times.StartOf(fault);
            row = new NoteRow
            {
                Id = FaultRow.IdOf(claim.Run, fault, started),
                ChannelId = claim.Channel.Id,
                Channel = claim.Channel.Name,
                RunId = claim.Run.Id,
                Kind = fault.Kind.Name,
                StartedAt = started,
                YellowAt = times.Latest,
            };
            rows[fault.Kind.Name] = row;
        }

        row.Take(fault, times.EndOf(fault, row.StartedAt));
        row.Reason = note.Reason;
        row.RedAt ??= fault.Severity == Health.Red ? times.Latest : null;
        return row;
    }

    private void End(NoteRow row, Commit commit)
    {
        row.EndedAt = row.LastSeenAt;
        commit.Notes[row.Id] = row;
        rows.Remove(row.Kind);
    }
}
