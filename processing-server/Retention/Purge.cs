using System.Linq.Expressions;

namespace Framewatch.Server;

/// <summary>A row that retention removes by its age and size.</summary>
internal interface IRetained
{
    DateTimeOffset Start { get; }

    /// <summary>About what it takes on disk.</summary>
    int Bytes { get; }
}

/// <summary>Deletes in short transactions, between which the channels' commits get their turn.</summary>
internal static class Purge
{
    private const int RowsAtOnce = 500;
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
        while (freed < bytes)
        {
            await using var db = database.Read();
            var oldest = await db.Set<T>().Where(which).Where(row => row.Start < before).OrderBy(row => row.Start)
                .Select(row => new { row.Start, row.Bytes }).Take(RowsAtOnce).ToListAsync(cancel);
            if (oldest.Count == 0)
            {
                break;
            }

            var (last, goal) = (oldest[0].Start, freed + Math.Min(BytesAtOnce, bytes - freed));
            foreach (var row in oldest.TakeWhile(row => freed < goal || row.Start == last))
            {
                (last, freed) = (row.Start, freed + row.Bytes);
            }

            await database.WriteAsync(
                write => write.Set<T>().Where(which).Where(row => row.Start <= last).ExecuteDeleteAsync(cancel), cancel);
        }

        return freed;
    }
}
