using System.Linq.Expressions;

namespace Framewatch.Server.Storage;

/// <summary>
/// Deletes in short transactions, between which the channels' commits get their turn. One that finds no room on the disk is
/// tried again with fewer rows.
/// </summary>
internal static class Purge
{
    private const int RowsAtOnce = 500;
    private const int SmallRowsAtOnce = 10_000;
    private const int BytesAtOnce = 16 << 20;

    /// <summary>
    /// Deletes matching rows that start before <paramref name="before"/>, oldest first, until none is left or
    /// <paramref name="bytes"/> are freed. Returns the bytes freed.
    /// </summary>
    public static async Task<long> OldestAsync<T>(
        Database database, Expression<Func<T, bool>> which, DateTimeOffset before, CancellationToken cancel,
        long bytes = long.MaxValue)
        where T : class, IRetained
    {
        long freed = 0;
        var rowsAtOnce = RowsAtOnce;
        while (freed < bytes)
        {
            await using var db = database.Read();
            var oldest = await db.Set<T>().Where(which).Where(row => row.Start < before).OrderBy(row => row.Start)
                .Select(row => new { row.Start, row.Bytes }).Take(rowsAtOnce).ToListAsync(cancel);
            if (oldest.Count == 0)
            {
                break;
            }

            var (last, goal) = (oldest[0].Start, Math.Min(BytesAtOnce, bytes - freed));
            var (rows, taken) = (0, 0L);
            foreach (var row in oldest.TakeWhile(row => taken < goal || row.Start == last))
            {
                last = row.Start;
                taken += row.Bytes;
                rows++;
            }

            try
            {
                await database.DeleteAsync(write => write.Set<T>().Where(which).Where(row => row.Start <= last), cancel);
                freed += taken;
            }
            catch (Exception error) when (Database.IsFull(error) && rowsAtOnce > 1)
            {
                rowsAtOnce = Math.Max(1, rows / 4);
            }
        }

        return freed;
    }

    /// <summary>Deletes all of some small rows.</summary>
    /// <param name="database">Where.</param>
    /// <param name="rows">Which.</param>
    /// <param name="time">The name of a time that every row has, by which they are divided.</param>
    /// <param name="cancel">Leaves the rest.</param>
    public static async Task AllAsync<T>(
        Database database, Func<FramewatchDb, IQueryable<T>> rows, string time, CancellationToken cancel)
        where T : class
    {
        for (var rowsAtOnce = SmallRowsAtOnce; ;)
        {
            await using var db = database.Read();
            var times = await rows(db).Select(row => EF.Property<DateTimeOffset>(row, time)).OrderBy(at => at)
                .Take(rowsAtOnce).ToListAsync(cancel);
            if (times is not [.., var last])
            {
                return;
            }

            try
            {
                await database.DeleteAsync(
                    write => rows(write).Where(row => EF.Property<DateTimeOffset>(row, time) <= last), cancel);
            }
            catch (Exception error) when (Database.IsFull(error) && rowsAtOnce > 1)
            {
                rowsAtOnce = Math.Max(1, times.Count / 4);
            }
        }
    }

    /// <summary>Deletes a channel's history up to when it was last seen, so that little is left to go with its own row.</summary>
    public static async Task HistoryAsync(Database database, ChannelRow channel, CancellationToken cancel)
    {
        var (id, seen) = (channel.Id, channel.SeenAt);
        await OldestAsync<SegmentRow>(database, row => row.ChannelId == id, seen, cancel);
        await OldestAsync<RollupRow>(database, row => row.ChannelId == id, seen, cancel);
        await OldestAsync<PeriodRow>(database, row => row.ChannelId == id, seen, cancel);
        await OldestAsync<TransportRow>(database, row => row.ChannelId == id, seen, cancel);
        await OldestAsync<EvidenceRow>(database, row => row.ChannelId == id, seen, cancel);
        await SmallAsync<EventRow>(row => row.ChannelId == id && row.At < seen, nameof(EventRow.At));
        await SmallAsync<GapRow>(row => row.ChannelId == id && row.Start < seen, nameof(GapRow.Start));
        await SmallAsync<NoteRow>(row => row.ChannelId == id && row.EndedAt < seen, nameof(NoteRow.StartedAt));
        await SmallAsync<IncidentRow>(row => row.ChannelId == id && row.EndedAt < seen, nameof(IncidentRow.StartedAt));
        await SmallAsync<AlarmRow>(row => row.ChannelId == id && row.EndedAt < seen, nameof(AlarmRow.StartedAt));

        Task SmallAsync<T>(Expression<Func<T, bool>> which, string time)
            where T : class => AllAsync(database, db => db.Set<T>().Where(which), time, cancel);
    }
}
