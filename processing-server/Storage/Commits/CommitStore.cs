using System.Text.Json;
using Framewatch.Server.Model;

namespace Framewatch.Server.Storage;

/// <summary>
/// Stores the commits of many channels in one transaction. Storing one twice changes nothing, and a stale owner cannot
/// store at all.
/// </summary>
internal sealed class CommitStore(Database database, MetricSets metricSets, AlarmStore alarms, TimeProvider time)
{
    /// <summary>Gives those that were refused, because their channels have newer owners.</summary>
    /// <exception cref="DbUpdateConcurrencyException">A channel was claimed meanwhile, and nothing is stored.</exception>
    public async Task<List<Commit>> SaveAsync(IReadOnlyList<Commit> commits, CancellationToken cancel)
    {
        var stale = await database.WriteResultsAsync(db => WriteAsync(db, commits, cancel), cancel);
        if (commits.Any(commit => commit.Alarms.Exists(update => update.Step is not null)))
        {
            alarms.Committed();
        }

        return stale;
    }

    private async Task<List<Commit>> WriteAsync(FramewatchDb db, IReadOnlyList<Commit> commits, CancellationToken cancel)
    {
        var channelIds = commits.Select(commit => commit.Claim.Channel.Id).ToList();
        var runIds = commits.Select(commit => commit.Claim.Run.Id).ToList();
        var channels = await db.Set<ChannelRow>().Where(row => channelIds.Contains(row.Id))
            .ToDictionaryAsync(row => row.Id, cancel);
        var runs = await db.Set<RunRow>().Where(row => runIds.Contains(row.Id)).ToDictionaryAsync(row => row.Id, cancel);
        List<Commit> stale = [], fresh = [];
        foreach (var commit in commits)
        {
            if (channels.GetValueOrDefault(commit.Claim.Channel.Id) is not { } channel
                || channel.Epoch != commit.Claim.Channel.Epoch || runs.GetValueOrDefault(commit.Claim.Run.Id) is not { } run)
            {
                stale.Add(commit);
            }
            else if (run.Commits < commit.Number)
            {
                Update(channel, run, commit, time.GetUtcNow());
                fresh.Add(commit);
            }
        }

        // The epoch is a concurrency token, so this is the fence. The rows then stay locked until all the rest is in.
        await db.SaveChangesAsync(cancel);
        db.ChangeTracker.Clear();

        // The first of each may be there already, unfinished.
        await db.UpsertAsync(fresh.SelectMany(commit => commit.Segments), cancel);
        await db.UpsertAsync(fresh.SelectMany(commit => commit.Transport), cancel);
        await db.UpsertAsync(fresh.SelectMany(commit => commit.Periods), cancel);
        await db.UpsertAsync(await RollUpAsync(db, fresh, cancel), cancel);
        await db.UpsertAsync(fresh.SelectMany(commit => commit.Notes.Values), cancel);
        await db.UpsertAsync(fresh.SelectMany(SnapshotsOf), cancel);
        await alarms.SaveAsync(
            db, [.. fresh.SelectMany(commit => commit.Alarms)], [.. fresh.SelectMany(commit => commit.Incidents.Values)], cancel);
        await db.InsertNewAsync(fresh.SelectMany(commit => commit.Gaps), cancel);
        await db.InsertNewAsync(await UnknownEventsAsync(db, fresh, cancel), cancel);
        return stale;
    }

    /// <summary>A node sends its latest status again with each reconnection, perhaps at a later frame.</summary>
    private static async Task<List<EventRow>> UnknownEventsAsync(FramewatchDb db, List<Commit> commits, CancellationToken cancel)
    {
        var events = commits.SelectMany(commit => commit.Events).ToList();
        if (events.Count == 0)
        {
            return events;
        }

        // Channel and time are the columns of an index, so this costs the same however many events are stored.
        var channels = events.Select(added => added.ChannelId).Distinct().ToList();
        var times = events.Select(added => added.At).Distinct().ToList();
        var known = await db.Set<EventRow>().Where(row => channels.Contains(row.ChannelId) && times.Contains(row.At))
            .Select(row => new { row.RunId, row.Kind, row.At }).ToHashSetAsync(cancel);
        return events.FindAll(added => !known.Contains(
            new { added.RunId, added.Kind, At = Protos.Wire.FromMicroseconds(Protos.Wire.ToMicroseconds(added.At)) }));
    }

    private static IEnumerable<SnapshotRow> SnapshotsOf(Commit commit)
    {
        if (commit.Snapshot is { } engine)
        {
            yield return SnapshotRow.Of(commit.Claim.Run, SnapshotPart.Engine, commit.Number, engine);
        }

        if (commit.Memory is { } memory)
        {
            yield return SnapshotRow.Of(commit.Claim.Run, SnapshotPart.Detectors, memory.Frame, memory.Bytes);
        }
    }

    private static void Update(ChannelRow row, RunRow run, Commit commit, DateTimeOffset now)
    {
        var view = commit.Channel!;
        row.Connected = !commit.Last;
        row.SeenAt = now;
        row.LastFrameAt = view.LastFrameAt;
        row.State = view.State;
        row.StateSince = view.StateSince;
        row.Reason = view.Reason;
        row.Format = view.Format is null ? null : JsonSerializer.Serialize(view.Format, ApiJson.Options);
        row.FramesAnalyzed = view.FramesAnalyzed;
        row.FramesMissed = view.FramesMissed;
        row.BytesRaw = view.BytesRaw;
        row.BytesReceived = view.BytesReceived;
        run.Commits = commit.Number;
        run.NextFrame = commit.NextFrame;
        run.ClockOffsetUs = commit.ClockOffsetUs;
        run.EndedAt = commit.Ended ? run.EndedAt ?? now : null;
    }

    private async Task<List<RollupRow>> RollUpAsync(FramewatchDb db, List<Commit> commits, CancellationToken cancel)
    {
        // Every step is a multiple of the finest, so the frames are gone through once.
        var slices = commits.SelectMany(commit => commit.Frames
            .GroupBy(frame => RollupRow.StartOf(frame.Captured, RollupRow.Steps[0]))
            .Select(slice => (commit.Claim, Start: slice.Key, Summary: Summary.Of(slice)))).ToList();
        List<RollupRow> rows = [];
        foreach (var step in slices.Count == 0 ? [] : RollupRow.Steps)
        {
            var buckets = slices.ToLookup(slice => (slice.Claim.Channel.Id, Start: RollupRow.StartOf(slice.Start, step)));
            var channels = buckets.Select(bucket => bucket.Key.Id).Distinct().ToList();
            var starts = buckets.Select(bucket => bucket.Key.Start).Distinct().ToList();
            var stored = await db.Set<RollupRow>().AsNoTracking()
                .Where(row => channels.Contains(row.ChannelId) && row.Step == step && starts.Contains(row.Start))
                .ToDictionaryAsync(row => (row.ChannelId, row.Start), cancel);
            foreach (var bucket in buckets)
            {
                var summary = new Summary();
                if (stored.GetValueOrDefault(bucket.Key) is { } before)
                {
                    summary.Add(before.State, before.Summary, await metricSets.PlacesAsync(before.MetricSetId, cancel));
                }

                foreach (var slice in bucket)
                {
                    summary.Add(slice.Summary);
                }

                rows.Add(new RollupRow { ChannelId = bucket.Key.Id, Step = step, Start = bucket.Key.Start });
                rows[^1].Store(summary, bucket.First().Claim.MetricSet);
            }
        }

        return rows;
    }
}
