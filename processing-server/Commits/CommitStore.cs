using System.Text.Json;

namespace Framewatch.Server;

/// <summary>
/// Stores a commit in one transaction. Storing it twice changes nothing, and a stale owner cannot store at all.
/// </summary>
internal sealed class CommitStore(
    Database database, PatientWriter writer, MetricSets metricSets, AlarmStore alarms, TimeProvider time)
{
    /// <summary>Tries for as long as the database is away.</summary>
    /// <exception cref="StaleOwnerException">The channel has a newer owner.</exception>
    public async Task SaveAsync(Claim claim, Commit commit, CancellationToken cancel)
    {
        await writer.RetryAsync(() => database.WriteAsync(db => WriteAsync(db, claim, commit, cancel), cancel), cancel);
        if (commit.Alarms.Exists(update => update.Step is not null))
        {
            alarms.Committed();
        }
    }

    private async Task WriteAsync(FramewatchDb db, Claim claim, Commit commit, CancellationToken cancel)
    {
        var now = time.GetUtcNow();
        if (await UpdateChannelAsync(db, claim.Channel, commit, now, cancel) == 0)
        {
            throw new StaleOwnerException();
        }

        var run = await db.Set<RunRow>().FindAsync([claim.Run.Id], cancel) ?? throw new StaleOwnerException();
        if (run.Commits >= commit.Number)
        {
            return;
        }

        await SaveSegmentsAsync(db, run, commit.Segments, cancel);
        await RollUpAsync(db, claim, commit.Frames, cancel);
        await alarms.SaveAsync(db, commit.Alarms, cancel);
        db.AddRange(commit.Gaps);
        if (commit.Transport is [{ ChannelId: var channelId, Start: var start }, ..])
        {
            // Only the first can be there already, unfinished.
            await db.Set<TransportRow>().Where(row => row.ChannelId == channelId && row.Start == start)
                .ExecuteDeleteAsync(cancel);
            db.AddRange(commit.Transport);
        }

        foreach (var news in commit.Events)
        {
            // A node sends its latest status again with each reconnection.
            var known = db.Set<EventRow>().Where(
                row => row.RunId == run.Id && row.Kind == news.Kind && (row.Frame == news.Frame || row.At == news.At));
            if (!await known.AnyAsync(cancel))
            {
                db.Add(news);
            }
        }

        (run.Commits, run.NextFrame, run.ClockOffsetUs) = (commit.Number, commit.NextFrame, commit.ClockOffsetUs);
        run.EndedAt = commit.Ended ? run.EndedAt ?? now : null;
    }

    private static Task<int> UpdateChannelAsync(
        FramewatchDb db, ChannelRow claimed, Commit commit, DateTimeOffset now, CancellationToken cancel)
    {
        var view = commit.Channel!;
        var format = view.Format is null ? null : JsonSerializer.Serialize(view.Format, ApiJson.Options);
        return db.Set<ChannelRow>().Where(row => row.Id == claimed.Id && row.Epoch == claimed.Epoch).ExecuteUpdateAsync(
            set => set
                .SetProperty(row => row.Connected, !commit.Last)
                .SetProperty(row => row.SeenAt, now)
                .SetProperty(row => row.State, view.State)
                .SetProperty(row => row.StateSince, view.StateSince)
                .SetProperty(row => row.Reason, view.Reason)
                .SetProperty(row => row.Format, format)
                .SetProperty(row => row.LastFrameAt, view.LastFrameAt)
                .SetProperty(row => row.FramesAnalyzed, view.FramesAnalyzed)
                .SetProperty(row => row.FramesMissed, view.FramesMissed)
                .SetProperty(row => row.BytesRaw, view.BytesRaw)
                .SetProperty(row => row.BytesReceived, view.BytesReceived),
            cancel);
    }

    private static async Task SaveSegmentsAsync(FramewatchDb db, RunRow run, List<SegmentRow> segments, CancellationToken cancel)
    {
        // Only the first can be there already, unfinished. Retention may have taken it, so it is replaced, not updated.
        if (segments is [{ FirstFrame: var first }, ..] && first < run.NextFrame)
        {
            await db.Set<SegmentRow>().Where(row => row.RunId == run.Id && row.FirstFrame == first).ExecuteDeleteAsync(cancel);
        }

        db.AddRange(segments);
    }

    private async Task RollUpAsync(FramewatchDb db, Claim claim, List<StoredFrame> frames, CancellationToken cancel)
    {
        foreach (var step in RollupRow.Steps)
        {
            foreach (var bucket in frames.GroupBy(frame => RollupRow.StartOf(frame.Captured, step)))
            {
                var summary = new Summary();
                if (await db.Set<RollupRow>().FindAsync([claim.Channel.Id, step, bucket.Key], cancel) is { } row)
                {
                    summary.Add(row.State, row.Summary, await metricSets.PlacesAsync(row.MetricSetId, cancel));
                }
                else
                {
                    row = db.Add(new RollupRow { ChannelId = claim.Channel.Id, Step = step, Start = bucket.Key }).Entity;
                }

                foreach (var frame in bucket)
                {
                    summary.Add(frame);
                }

                row.Store(summary, claim.MetricSet);
            }
        }
    }
}
