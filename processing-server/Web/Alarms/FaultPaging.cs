using Framewatch.Server.Storage;

namespace Framewatch.Server.Web;

internal static class FaultPaging
{
    /// <summary>Newest first.</summary>
    public static Task<Page<TView>> PageAsync<T, TView>(
        this IQueryable<T> rows, Paging paging, Func<T, TView> view, CancellationToken cancel)
        where T : FaultRow
    {
        if (paging.After() is var (time, id))
        {
#pragma warning disable CA1309 // The database compares, in the order that it sorts by; EF translates no other overload.
            rows = rows.Where(row => row.StartedAt <= time && (row.StartedAt < time || string.Compare(row.Id, id) < 0));
#pragma warning restore CA1309
        }

        return paging.ReadAsync(rows.NewestFirst(), row => (row.StartedAt, row.Id), view, cancel);
    }
}
