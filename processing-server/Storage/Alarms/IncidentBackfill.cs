namespace Framewatch.Server.Storage;

/// <summary>
/// Gives incidents to the alarms of releases that had none: those that are stored, and those that such a server still
/// writes while an upgrade rolls. Servers may do so at once.
/// </summary>
internal sealed class IncidentBackfill(Database database)
{
    private const int AlarmsAtOnce = 1000;

    public async Task RunAsync(CancellationToken cancel)
    {
        await using var db = database.Read();
        foreach (var channel in await Ungrouped(db).Select(alarm => alarm.ChannelId).Distinct().ToListAsync(cancel))
        {
            var batches = new Batches(channel);
            while (await database.WriteAsync(write => batches.GroupNextAsync(write, cancel), cancel))
            {
                // Each batch is a short transaction, between which the channels' commits get their turn.
            }
        }

        foreach (var channel in await Outlived(db).Select(incident => incident.ChannelId).Distinct().ToListAsync(cancel))
        {
            await database.WriteAsync(write => EndOutlivedAsync(write, channel, cancel), cancel);
        }
    }

    private static IQueryable<AlarmRow> Ungrouped(FramewatchDb db) =>
        db.Set<AlarmRow>().Where(alarm => alarm.IncidentId == null && FaultRow.KnownKinds.Contains(alarm.Kind));

    /// <summary>Open incidents whose alarms such a server has ended.</summary>
    private static IQueryable<IncidentRow> Outlived(FramewatchDb db) => db.Set<IncidentRow>().Where(incident =>
        incident.EndedAt == null && !db.Set<AlarmRow>().Any(alarm => alarm.IncidentId == incident.Id && alarm.EndedAt == null));

    /// <summary>Changing nothing still locks the row, so no commit of the channel comes between reading and writing.</summary>
    private static Task<int> LockAsync(FramewatchDb db, int channel, CancellationToken cancel) => db.Set<ChannelRow>()
        .Where(row => row.Id == channel).ExecuteUpdateAsync(set => set.SetProperty(row => row.Epoch, row => row.Epoch), cancel);

    private static async Task EndOutlivedAsync(FramewatchDb db, int channel, CancellationToken cancel)
    {
        await LockAsync(db, channel, cancel);
        foreach (var incident in await Outlived(db).Where(row => row.ChannelId == channel).ToListAsync(cancel))
        {
            (await db.Set<AlarmRow>().Where(alarm => alarm.IncidentId == incident.Id).ToListAsync(cancel))
                .ForEach(incident.Include);
            incident.EndedAt = incident.LastSeenAt;
        }
    }

    /// <summary>One channel's alarms, oldest first.</summary>
    private sealed class Batches(int channel)
    {
        private readonly Dictionary<long, IncidentGrouper> runs = [];
        private readonly Dictionary<(long Run, string Cause), string> latest = [];

        /// <summary>False when none is left.</summary>
        public async Task<bool> GroupNextAsync(FramewatchDb db, CancellationToken cancel)
        {
            await LockAsync(db, channel, cancel);
            var rows = await Ungrouped(db).Where(alarm => alarm.ChannelId == channel).OrderBy(alarm => alarm.StartedAt)
                .ThenBy(alarm => alarm.Id).Take(AlarmsAtOnce).ToListAsync(cancel);
            foreach (var row in rows)
            {
                var (grouper, alarm) = (runs.GetValueOrDefault(row.RunId) ?? (runs[row.RunId] = new()), row.ToAlarm()!);
                var change = grouper.Follow(AlarmStep.Raised, alarm);
                var isOpen = row.EndedAt is null || grouper.Follow(AlarmStep.Cleared, alarm).Incident.IsOpen;
                var key = (row.RunId, alarm.Kind.Cause);
                var incident = change.BeginsIncident ? null : await db.FindAsync<IncidentRow>([latest[key]], cancel);
                incident ??= db.Add(IncidentRow.Of(row, key.Cause)).Entity;
                incident.Include(row);
                incident.EndedAt = isOpen ? null : incident.LastSeenAt;
                CarryAcknowledgement(row, incident);
                latest[key] = incident.Id;
            }

            return rows.Count == AlarmsAtOnce;
        }

        /// <summary>An incident is acknowledged if all of its alarms were.</summary>
        private static void CarryAcknowledgement(AlarmRow alarm, IncidentRow incident)
        {
            if (incident.AlarmCount == 1 || alarm.AcknowledgedAt is null)
            {
                incident.AcknowledgedBy = alarm.AcknowledgedBy;
                incident.AcknowledgedAt = alarm.AcknowledgedAt;
                incident.Comment = alarm.Comment;
            }

            incident.AcknowledgedSeverity = incident.AcknowledgedAt is null ? null : incident.Severity;
        }
    }
}
