using System.Linq.Expressions;

namespace Framewatch.Server;

/// <summary>Removes what is past its age, and then the oldest of whatever is past its size. Servers may sweep at once.</summary>
internal sealed class RetentionSweep(Database database, ServerSettings settings, TimeProvider time)
{
    public async Task RunAsync(CancellationToken cancel)
    {
        var (rules, finest) = (settings.Retention, RollupRow.Steps[0]);
        await KeepAsync<SegmentRow>(rules.Frames, [row => true], cancel);
        await KeepAsync<TransportRow>(rules.Transport, [row => true], cancel);
        await KeepAsync<EvidenceRow>(rules.Evidence, [row => true], cancel);

        // The finest roll-up goes with the frames. Of the others, the finer go first: a year then still has its hours.
        await using var db = database.Read();
        var oldestFrame = await db.Set<SegmentRow>().MinAsync(row => (DateTimeOffset?)row.Start, cancel) ?? time.GetUtcNow();
        await Purge.OldestAsync<RollupRow>(database, row => row.Step == finest, oldestFrame.AddSeconds(-finest), cancel);
        await KeepAsync(rules.Rollups, [.. RollupRow.Steps[1..].Select(OfStep)], cancel);

        var (now, forgotten) = (time.GetUtcNow(), time.GetUtcNow() - rules.Audit);
        await RemoveAsync<AuditRow>(row => row.At < forgotten, cancel);
        await RemoveAsync<TokenRow>(row => row.RevokedAt < forgotten || row.ExpiresAt < forgotten, cancel);
        await RemoveAsync<SessionRow>(row => row.ExpiresAt < now, cancel);

        var expired = now - rules.Alarms;
        await RemoveAsync<IncidentRow>(row => row.EndedAt < expired, cancel);
        await database.WriteAsync(
            write => write.Set<AlarmRow>()
                .Where(row => row.EndedAt < expired && !write.Set<IncidentRow>().Any(incident => incident.Id == row.IncidentId))
                .ExecuteDeleteAsync(cancel),
            cancel);
        await RemoveAsync<NoteRow>(row => row.EndedAt < expired, cancel);
        await RemoveAsync<GapRow>(row => row.End < expired, cancel);
        await RemoveAsync<EventRow>(row => row.At < expired, cancel);
        await database.WriteAsync(
            write => write.Set<RunRow>()
                .Where(run => run.StartedAt < expired
                    && !write.Set<ChannelRow>().Any(channel => channel.RunId == run.Id)
                    && !write.Set<SegmentRow>().Any(segment => segment.RunId == run.Id))
                .ExecuteDeleteAsync(cancel),
            cancel);
    }

    private static Expression<Func<RollupRow, bool>> OfStep(int step) => row => row.Step == step;

    /// <summary>Applies one rule to some parts of a table, which give way to its size in the order given.</summary>
    private async Task KeepAsync<T>(RetentionRule rule, Expression<Func<T, bool>>[] parts, CancellationToken cancel)
        where T : class, IRetained
    {
        await using var db = database.Read();
        var (now, excess) = (time.GetUtcNow(), -rule.Bytes);
        foreach (var part in parts)
        {
            await Purge.OldestAsync(database, part, now - rule.Age, cancel);
            excess += await db.Set<T>().Where(part).SumAsync(row => (long)row.Bytes, cancel);
        }

        foreach (var part in parts)
        {
            excess -= await Purge.OldestAsync(database, part, now, cancel, excess);
        }
    }

    private Task<int> RemoveAsync<T>(Expression<Func<T, bool>> which, CancellationToken cancel)
        where T : class => database.WriteAsync(db => db.Set<T>().Where(which).ExecuteDeleteAsync(cancel), cancel);
}
