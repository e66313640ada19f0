using Framewatch.Server.Model;

namespace Framewatch.Server.Storage;

/// <summary>The queries that alarms, incidents and notes share.</summary>
internal static class FaultQueries
{
    /// <exception cref="Refusal">There is no such row.</exception>
    public static async Task<T> GetAsync<T>(FramewatchDb db, string noun, string id, CancellationToken cancel)
        where T : FaultRow =>
        (id.All(char.IsAsciiHexDigit)
            ? await db.Set<T>().AsNoTracking().SingleOrDefaultAsync(row => row.Id == id, cancel)
            : null)
        ?? throw Refusal.NotFound($"There is no {noun} '{id}'; retention may have removed it.");

    public static IQueryable<T> Open<T>(this FramewatchDb db, int channel)
        where T : FaultRow => db.Set<T>().Where(row => row.ChannelId == channel && row.EndedAt == null);

    /// <summary>Those that meet the range.</summary>
    public static IQueryable<T> During<T>(this IQueryable<T> rows, DateTimeOffset? from, DateTimeOffset? to)
        where T : FaultRow
    {
        var range = TimeRange.Of(from, to);
        rows = from is null ? rows : rows.Where(row => row.EndedAt == null || row.EndedAt >= range.From);
        return to is null ? rows : rows.Where(row => row.StartedAt <= range.To);
    }

    public static IQueryable<T> NewestFirst<T>(this IQueryable<T> rows)
        where T : FaultRow => rows.OrderByDescending(row => row.StartedAt).ThenByDescending(row => row.Id);
}
