using System.Globalization;
using Framewatch.Protos;
using Framewatch.Server.Model;
using Microsoft.AspNetCore.Mvc;

namespace Framewatch.Server.Web;

internal sealed record Listing<T>(IReadOnlyList<T> Items);

internal sealed record Page<T>(IReadOnlyList<T> Items, string? NextCursor);

/// <summary>
/// The paging of a list that is sorted by time, bound from a query with <c>[AsParameters]</c>. A cursor holds the last
/// row's time and key, so rows that are added meanwhile shift nothing.
/// </summary>
internal sealed record Paging([FromQuery(Name = "limit")] int? Limit, [FromQuery(Name = "cursor")] string? Cursor)
{
    private const int DefaultItems = 100;

    /// <summary>The time and key of the row that this page follows; null for the first page.</summary>
    public (DateTimeOffset Time, string Key)? After()
    {
        if (string.IsNullOrEmpty(Cursor))
        {
            return null;
        }

        return Cursor.Split('_') is [{ Length: <= 17 } time, var key]
            && long.TryParse(time, NumberStyles.None, CultureInfo.InvariantCulture, out var microseconds)
            && key.All(char.IsAsciiLetterOrDigit)
            ? (Wire.FromMicroseconds(microseconds), key)
            : throw Foreign();
    }

    /// <summary><see cref="After"/>, for a list whose key is a number.</summary>
    public (DateTimeOffset Time, long Key)? AfterNumber() => After() is var (time, key)
        ? (time, long.TryParse(key, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : throw Foreign())
        : null;

    /// <summary>Reads one page of sorted rows that already begin after the cursor.</summary>
    public async Task<Page<TView>> ReadAsync<TRow, TView>(
        IQueryable<TRow> rows, Func<TRow, (DateTimeOffset Time, string Key)> position, Func<TRow, TView> view,
        CancellationToken cancel)
    {
        var limit = ApiLimits.Within("limit", Limit ?? DefaultItems, 1, ApiLimits.MaxPageItems);
        var found = await rows.Take(limit + 1).ToListAsync(cancel);
        var next = found.Count > limit && position(found[limit - 1]) is var (time, key)
            ? $"{Wire.ToMicroseconds(time)}_{key}"
            : null;
        return new Page<TView>([.. found.Take(limit).Select(view)], next);
    }

    private static Refusal Foreign() => Refusal.BadRequest("cursor is not one that this server gave; pass next_cursor as it is.");
}
