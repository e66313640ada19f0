using System.Linq.Expressions;

namespace Framewatch.Server;

/// <summary>An alarm as it stands; with no step, it has only gone on.</summary>
internal readonly record struct AlarmUpdate(AlarmRow Row, AlarmStep? Step);

/// <summary>Every write of an alarm's course goes through here, so that no <see cref="IAlarmHook"/> misses a step.</summary>
internal sealed class AlarmStore(IEnumerable<IAlarmHook> hooks, LiveFeed feed)
{
    public async Task SaveAsync(FramewatchDb db, IReadOnlyList<AlarmUpdate> updates, CancellationToken cancel)
    {
        if (updates.Count == 0)
        {
            return;
        }

        var ids = updates.Select(update => update.Row.Id).Distinct().ToList();
        var stored = await db.Set<AlarmRow>().Where(row => ids.Contains(row.Id)).ToDictionaryAsync(row => row.Id, cancel);
        foreach (var (later, step) in updates)
        {
            if (!stored.TryGetValue(later.Id, out var row))
            {
                stored[later.Id] = row = db.Add(later.Copy()).Entity;
            }

            row.Follow(later);
            if (step is { } taken)
            {
                Record(db, row, taken);
            }
        }
    }

    /// <summary>
    /// Ends open alarms that no stream will carry on, at their last bad frame. Pass the result to
    /// <see cref="Announce"/>.
    /// </summary>
    public async Task<List<AlarmRow>> CloseAsync(
        FramewatchDb db, Expression<Func<AlarmRow, bool>> which, CancellationToken cancel)
    {
        var rows = await db.Set<AlarmRow>().Where(row => row.EndedAt == null).Where(which).ToListAsync(cancel);
        foreach (var row in rows)
        {
            row.EndedAt = row.LastSeenAt;
            Record(db, row, AlarmStep.Cleared);
        }

        return rows;
    }

    /// <summary>Tells of closed alarms, once their transaction is committed.</summary>
    public void Announce(List<AlarmRow> closed)
    {
        if (closed.Count > 0)
        {
            closed.ForEach(row => feed.Publish(AlarmView.From(row)));
            Committed();
        }
    }

    public void Committed()
    {
        foreach (var hook in hooks)
        {
            hook.Committed();
        }
    }

    private void Record(FramewatchDb db, AlarmRow row, AlarmStep step)
    {
        foreach (var hook in hooks)
        {
            hook.Record(db, AlarmView.From(row), step);
        }
    }
}
