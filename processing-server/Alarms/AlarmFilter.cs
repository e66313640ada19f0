using Microsoft.AspNetCore.Mvc;

namespace Framewatch.Server;

/// <summary>The filters of the alarm list, bound from a query with <c>[AsParameters]</c>.</summary>
internal sealed record AlarmFilter(
    [FromQuery(Name = "channel")] string? Channel,
    [FromQuery(Name = "kind")] string? Kind,
    [FromQuery(Name = "severity")] string? Severity,
    [FromQuery(Name = "open")] bool? Open,
    [FromQuery(Name = "acknowledged")] bool? Acknowledged,
    [FromQuery(Name = "from")] DateTimeOffset? From,
    [FromQuery(Name = "to")] DateTimeOffset? To)
{
    /// <summary>The alarms that pass, newest first.</summary>
    /// <exception cref="Refusal">A filter has a value that no alarm can have.</exception>
    public IQueryable<AlarmRow> Apply(FramewatchDb db)
    {
        IQueryable<AlarmRow> alarms = db.Set<AlarmRow>();
        if (!string.IsNullOrEmpty(Channel))
        {
            alarms = Protos.LinkLimits.NameProblem(Channel) is { } problem
                ? throw Refusal.BadRequest($"channel is wrong: {problem}.")
                : alarms.Where(alarm => alarm.Channel == Channel);
        }

        if (!string.IsNullOrEmpty(Kind))
        {
            alarms = AlarmKinds.Find(Kind) is null
                ? throw Refusal.BadRequest($"There is no alarm kind '{Kind}'; GET /api/v1/catalog lists them.")
                : alarms.Where(alarm => alarm.Kind == Kind);
        }

        if (!string.IsNullOrEmpty(Severity))
        {
            var severity = Severity switch
            {
                "yellow" => Health.Yellow,
                "red" => Health.Red,
                _ => throw Refusal.BadRequest($"severity is '{Severity}'; use yellow or red."),
            };
            alarms = alarms.Where(alarm => alarm.Severity == severity);
        }

        alarms = Open switch
        {
            true => alarms.Where(alarm => alarm.EndedAt == null),
            false => alarms.Where(alarm => alarm.EndedAt != null),
            null => alarms,
        };
        alarms = Acknowledged is { } acknowledged
            ? alarms.Where(alarm => (alarm.AcknowledgedAt != null) == acknowledged)
            : alarms;
        var range = TimeRange.Of(From, To);
        alarms = From is null ? alarms : alarms.Where(alarm => alarm.EndedAt == null || alarm.EndedAt >= range.From);
        alarms = To is null ? alarms : alarms.Where(alarm => alarm.StartedAt <= range.To);
        return alarms.OrderByDescending(alarm => alarm.StartedAt).ThenByDescending(alarm => alarm.Id);
    }
}
