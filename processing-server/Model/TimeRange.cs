namespace Framewatch.Server.Model;

/// <summary>A range of time from a query, both ends included.</summary>
internal readonly record struct TimeRange(DateTimeOffset From, DateTimeOffset To)
{
    private static readonly DateTimeOffset Latest = new(3000, 1, 1, 0, 0, 0, TimeSpan.Zero);

    /// <summary>A missing end leaves the range open on that side.</summary>
    /// <exception cref="Refusal">The ends are the wrong way round, or outside the years 1970 to 3000.</exception>
    public static TimeRange Of(DateTimeOffset? from, DateTimeOffset? to)
    {
        var range = new TimeRange(from ?? DateTimeOffset.UnixEpoch, to ?? Latest);
        if (!IsPlausible(range.From) || !IsPlausible(range.To))
        {
            throw Refusal.BadRequest("from and to must lie between the years 1970 and 3000.");
        }

        return range.From <= range.To ? range : throw Refusal.BadRequest("from is later than to; swap them.");
    }

    public static bool IsPlausible(DateTimeOffset time) => time >= DateTimeOffset.UnixEpoch && time <= Latest;

    /// <exception cref="Refusal">It is longer.</exception>
    public TimeRange AtMost(int days) => To - From <= TimeSpan.FromDays(days)
        ? this
        : throw Refusal.BadRequest($"The range is {(To - From).TotalDays:0.#} days; the limit is {days}. Ask for it in parts.");

    public bool Contains(DateTimeOffset time) => time >= From && time <= To;
}
