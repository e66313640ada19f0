namespace Framewatch.Server.Storage;

/// <summary>An alarm's current row. The step is null if the alarm has only lasted longer.</summary>
internal readonly record struct AlarmUpdate(AlarmRow Row, AlarmStep? Step);

/// <summary>What was ended because no stream will carry it on.</summary>
internal sealed record Closed(List<AlarmRow> Alarms, List<IncidentRow> Incidents);

/// <summary>Every write of an alarm's course goes through here, so that no <see cref="IAlarmHook"/> misses a step.</summary>
internal sealed class AlarmStore(IEnumerable<IAlarmHook> hooks)
{
    /// <param name="db">The commit's transaction.</param>
    /// <param name="updates">In order.</param>
    /// <param name="incidents">Those of these alarms, each once.</param>
    /// <param name="cancel">Ends the wait for the database.</param>
    public async Task SaveAsync(
        FramewatchDb db, IReadOnlyList<AlarmUpdate> updates, IReadOnlyList<IncidentRow> incidents, CancellationToken cancel)
    {
        if (updates.Count == 0)
        {
            return;
        }

        var known = await StoredAsync(db, incidents, cancel);
        foreach (var later in incidents)
        {
            (known.GetValueOrDefault(later.Id) ?? db.Add(later.Copy()).Entity).Follow(later);
        }

        var stored = await StoredAsync(db, updates.Select(update => update.Row), cancel);
        foreach (var (later, step) in updates)
        {
            if (!stored.TryGetValue(later.Id, out var row))
            {
                row = db.Add(later.Copy()).Entity;
                stored[later.Id] = row;
            }

            row.Follow(later);
            if (step is { } taken)
            {
                Record(db, row, taken);
            }
        }
    }

    /// <summary>
    /// Ends a channel's open alarms, incidents and notes at their last bad frames, but for those that a stream of
    /// <paramref name="resumedRun"/> will carry on. Tell viewers of the result once it is committed.
    /// </summary>
    public async Task<Closed> CloseAsync(FramewatchDb db, int channel, long? resumedRun, CancellationToken cancel)
    {
        async Task<List<T>> EndAsync<T>()
            where T : FaultRow
        {
            var rows = await db.Open<T>(channel)
                .Where(row => row.RunId != resumedRun || !FaultRow.KnownKinds.Contains(row.Kind)).ToListAsync(cancel);
            rows.ForEach(row => row.EndedAt = row.LastSeenAt);
            return rows;
        }

        await EndAsync<NoteRow>();
        var closed = new Closed(await EndAsync<AlarmRow>(), await EndAsync<IncidentRow>());
        closed.Alarms.ForEach(row => Record(db, row, AlarmStep.Cleared));
        return closed;
    }

    public void Committed()
    {
        foreach (var hook in hooks)
        {
            hook.Committed();
        }
    }

    private static Task<Dictionary<string, T>> StoredAsync<T>(FramewatchDb db, IEnumerable<T> rows, CancellationToken cancel)
        where T : FaultRow
    {
        var ids = rows.Select(row => row.Id).Distinct().ToList();
        return db.Set<T>().Where(row => ids.Contains(row.Id)).ToDictionaryAsync(row => row.Id, cancel);
    }

    private void Record(FramewatchDb db, AlarmRow row, AlarmStep step)
    {
        foreach (var hook in hooks)
        {
            hook.Record(db, row.ToView(), step);
        }
    }
}
