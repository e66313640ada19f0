using System.Linq.Expressions;

namespace Framewatch.Server.Storage;

/// <summary>Removes what is past its age, and then the oldest of whatever is past its size. Servers may sweep at once.</summary>
internal sealed class RetentionSweep(Database database, ServerSettings settings, TimeProvider time)
{
    // Of the roll-ups that outlive the frames, the finer go first: a year then still has its hours.
    private static readonly Expression<Func<RollupRow, bool>>[] LastingRollups = [.. RollupRow.Steps[1..].Select(OfStep)];

    public async Task RunAsync(CancellationToken cancel)
    {
        var rules = settings.Retention;
        await KeepAsync<SegmentRow>(rules.Frames, [row => true], cancel);
        await KeepAsync<TransportRow>(rules.Transport, [row => true], cancel);
        await KeepAsync<EvidenceRow>(rules.Evidence, [row => true], cancel);
        await RemoveFinestRollupsAsync(cancel);
        await KeepAsync(rules.Rollups, LastingRollups, cancel);

        await KeepAsync<PeriodRow>(rules.Rollups, [row => true], cancel);

        var (now, forgotten) = (time.GetUtcNow(), time.GetUtcNow() - rules.Audit);
        await RemoveAsync<AuditRow>(row => row.At < forgotten, nameof(AuditRow.At), cancel);
        await database.DeleteAsync(
            db => db.Set<TokenRow>().Where(row => row.RevokedAt < forgotten || row.ExpiresAt < forgotten), cancel);
        await database.DeleteAsync(db => db.Set<SessionRow>().Where(row => row.ExpiresAt < now), cancel);

        var expired = now - rules.Alarms;
        await RemoveAsync<IncidentRow>(row => row.EndedAt < expired, nameof(IncidentRow.EndedAt), cancel);
        await Purge.AllAsync(
            database,
            db => db.Set<AlarmRow>()
                .Where(row => row.EndedAt < expired && !db.Set<IncidentRow>().Any(incident => incident.Id == row.IncidentId)),
            nameof(AlarmRow.EndedAt),
            cancel);
        await RemoveAsync<NoteRow>(row => row.EndedAt < expired, nameof(NoteRow.EndedAt), cancel);
        await RemoveAsync<GapRow>(row => row.End < expired, nameof(GapRow.End), cancel);
        await RemoveAsync<EventRow>(row => row.At < expired, nameof(EventRow.At), cancel);
        await database.DeleteAsync(
            db => db.Set<RunRow>().Where(run => run.StartedAt < expired
                && !db.Set<ChannelRow>().Any(channel => channel.RunId == run.Id)
                && !db.Set<SegmentRow>().Any(segment => segment.RunId == run.Id)),
            cancel);
    }

    /// <summary>Removes the oldest history whatever its age, the same share of each kind. Returns the bytes removed.</summary>
    /// <param name="bytes">How much.</param>
    /// <param name="leave">So much stays in any case.</param>
    /// <param name="cancel">Leaves the rest.</param>
    public async Task<long> ShrinkAsync(long bytes, long leave, CancellationToken cancel)
    {
        var frames = await SizeAsync<SegmentRow>([row => true], cancel);
        var evidence = await SizeAsync<EvidenceRow>([row => true], cancel);
        var transport = await SizeAsync<TransportRow>([row => true], cancel);
        var rollups = await SizeAsync(LastingRollups, cancel);
        var total = frames + evidence + transport + rollups;
        if (total <= leave)
        {
            return 0;
        }

        var share = (double)Math.Min(bytes, total - leave) / total;
        return await FreeAsync<SegmentRow>([row => true], (long)(share * frames), cancel)
            + await FreeAsync<EvidenceRow>([row => true], (long)(share * evidence), cancel)
            + await FreeAsync<TransportRow>([row => true], (long)(share * transport), cancel)
            + await RemoveFinestRollupsAsync(cancel)
            + await FreeAsync(LastingRollups, (long)(share * rollups), cancel);
    }

    private static Expression<Func<RollupRow, bool>> OfStep(int step) => row => row.Step == step;

    /// <summary>The finest roll-up goes with the frames.</summary>
    private async Task<long> RemoveFinestRollupsAsync(CancellationToken cancel)
    {
        await using var db = database.Read();
        var finest = RollupRow.Steps[0];
        var oldestFrame = await db.Set<SegmentRow>().MinAsync(row => (DateTimeOffset?)row.Start, cancel) ?? time.GetUtcNow();
        return await Purge.OldestAsync(database, OfStep(finest), oldestFrame.AddSeconds(-finest), cancel);
    }

    /// <summary>Applies one rule to some parts of a table.</summary>
    private async Task KeepAsync<T>(RetentionRule rule, Expression<Func<T, bool>>[] parts, CancellationToken cancel)
        where T : class, IRetained
    {
        foreach (var part in parts)
        {
            await Purge.OldestAsync(database, part, time.GetUtcNow() - rule.Age, cancel);
        }

        await FreeAsync(parts, await SizeAsync(parts, cancel) - rule.Bytes, cancel);
    }

    private async Task<long> SizeAsync<T>(Expression<Func<T, bool>>[] parts, CancellationToken cancel)
        where T : class, IRetained
    {
        await using var db = database.Read();
        long bytes = 0;
        foreach (var part in parts)
        {
            bytes += await db.Set<T>().Where(part).SumAsync(row => (long)row.Bytes, cancel);
        }

        return bytes;
    }

    /// <summary>The parts give way in the order given.</summary>
    private async Task<long> FreeAsync<T>(Expression<Func<T, bool>>[] parts, long bytes, CancellationToken cancel)
        where T : class, IRetained
    {
        long freed = 0;
        foreach (var part in parts)
        {
            freed += await Purge.OldestAsync(database, part, time.GetUtcNow(), cancel, bytes - freed);
        }

        return freed;
    }

    private Task RemoveAsync<T>(Expression<Func<T, bool>> which, string timeName, CancellationToken cancel)
        where T : class => Purge.AllAsync(database, db => db.Set<T>().Where(which), timeName, cancel);
}
