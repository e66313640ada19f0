using Framewatch.Server.Model;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Pipeline;

/// <summary>Makes a stream the owner of its channel in the database.</summary>
internal sealed class RunClaims(
    Database database, MetricSets metricSets, AlarmStore alarms, ChannelDirectory directory, ServerIdentity identity,
    IChannelRights rights, ChannelEvents events, TimeProvider time)
{
    // Longer than the usual hold times at any frame rate.
    private const int RecentSegments = 6;
    private const int RecentIncidents = 50;

    public async Task<Claim> ClaimAsync(Sender sender, CancellationToken cancel)
    {
        var metricSet = await metricSets.CurrentAsync(cancel);
        var (channel, run, closed) = await database.WriteAsync(db => TakeAsync(db, sender, cancel), cancel);
        closed.Announce(events, alarms);

        await using var read = database.Read();
        var open = await read.Open<AlarmRow>(channel.Id).ToListAsync(cancel);
        var incidents = await read.Open<IncidentRow>(channel.Id).ToListAsync(cancel);
        var latest = await read.Set<IncidentRow>().Where(row => row.Channel == channel.Name && row.EndedAt != null)
            .OrderByDescending(row => row.StartedAt).Take(RecentIncidents).ToListAsync(cancel);
        var segments = await read.Set<SegmentRow>().Where(segment => segment.RunId == run.Id)
            .OrderByDescending(segment => segment.FirstFrame).Take(RecentSegments).ToListAsync(cancel);
        List<StoredFrame> recent = [];
        foreach (var segment in segments)
        {
            recent.InsertRange(0, FramePacking.Unpack(segment.Values, await metricSets.PlacesAsync(segment.MetricSetId, cancel)));
        }

        var reported = await read.Set<TransportRow>().Where(row => row.ChannelId == channel.Id)
            .OrderByDescending(row => row.Start).FirstOrDefaultAsync(cancel);
        var period = await read.Set<PeriodRow>().Where(row => row.RunId == run.Id).OrderByDescending(row => row.Number)
            .FirstOrDefaultAsync(cancel);
        return new Claim(channel, run, open, recent, metricSet)
        {
            Period = period?.ToPeriod(),
            Incidents = [.. incidents, .. latest.Where(row => row.RunId == run.Id)],
            OpenNotes = await read.Open<NoteRow>(channel.Id).ToListAsync(cancel),
            Snapshots = await read.Set<SnapshotRow>().Where(row => row.ChannelId == channel.Id && row.RunId == run.Id)
                .ToListAsync(cancel),
            TransportUntil = reported?.End,
            OutageEnded = await OutageEndedAsync(read, channel, run, cancel),
        };
    }

    private static Task<DateTimeOffset?> OutageEndedAsync(
        FramewatchDb db, ChannelRow channel, RunRow run, CancellationToken cancel)
    {
        // The name and the time are only there for the index.
        var since = channel.LastFrameAt?.AddHours(-1) ?? DateTimeOffset.UnixEpoch;
        return db.Set<AlarmRow>().Where(alarm => alarm.Channel == channel.Name && alarm.StartedAt > since)
            .Where(alarm => alarm.RunId == run.Id && alarm.FirstFrame == run.NextFrame && AlarmRow.Outages.Contains(alarm.Kind))
            .MaxAsync(alarm => alarm.EndedAt, cancel);
    }

    /// <summary>The time between two runs is no gap, so without this nothing would show why it is blank.</summary>
    private static EventRow Restart(RunRow before, RunRow run) => new()
    {
        RunId = run.Id,
        ChannelId = run.ChannelId,
        Kind = "node_restarted",
        At = run.StartedAt,
        Detail = before.Node == run.Node ? $"'{run.Node}' started again" : $"'{run.Node}' took over from '{before.Node}'",
    };

    private async Task<(ChannelRow, RunRow, Closed)> TakeAsync(FramewatchDb db, Sender sender, CancellationToken cancel)
    {
        var hello = sender.Hello;
        var key = Guid.Parse(sender.Hello.RunId);
        var now = time.GetUtcNow();
        var channel = await db.Set<ChannelRow>().SingleOrDefaultAsync(row => row.Name == hello.Channel, cancel)
            ?? db.Add(new ChannelRow { Name = hello.Channel }).Entity;
        var sentElsewhere = directory.IsSent(channel);

        // Saving the epoch locks the row: a commit of the previous owner is now either all there, or will be refused.
        channel.Epoch++;
        await db.SaveChangesAsync(cancel);
        await db.Entry(channel).ReloadAsync(cancel);
        await rights.TakeAsync(db, sender, channel, cancel);

        var run = await db.Set<RunRow>().SingleOrDefaultAsync(row => row.ChannelId == channel.Id && row.Key == key, cancel);
        if (sentElsewhere && run?.Id != channel.RunId)
        {
            throw StreamSlots.Taken(channel.Name, channel.Node);
        }

        if (run is null)
        {
            // A run that waited in its node's spool began long before its first stream.
            var began = now.AddMicroseconds(hello.RunStartUtcUs > 0 ? Math.Min(0, hello.RunStartUtcUs - hello.ClockUtcUs) : 0);
            run = db.Add(new RunRow { ChannelId = channel.Id, Key = key, Node = hello.Node, StartedAt = began }).Entity;
            await db.SaveChangesAsync(cancel);
            if (await db.Set<RunRow>().SingleOrDefaultAsync(row => row.Id == channel.RunId, cancel) is { } before)
            {
                db.Add(Restart(before, run));
            }
        }

        channel.RunId = run.Id;
        channel.Server = identity.Name;
        channel.Connected = true;
        channel.SeenAt = now;
        channel.Node = hello.Node;
        channel.NodeAddress = sender.Address;
        channel.NodeVersion = TextLine.Of(hello.NodeVersion);
        channel.Source = TextLine.Of(hello.Source);
        channel.State = Health.Unknown;
        channel.StateSince = now;
        channel.Reason = "Waiting for the first picture.";

        return (channel, run, await alarms.CloseAsync(db, channel.Id, run.Id, cancel));
    }
}
