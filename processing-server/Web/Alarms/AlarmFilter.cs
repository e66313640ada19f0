using Framewatch.Server.Model;
using Framewatch.Server.Storage;
using Microsoft.AspNetCore.Mvc;

namespace Framewatch.Server.Web;

/// <summary>The filters of the lists of alarms and incidents, bound from a query with <c>[AsParameters]</c>.</summary>
internal sealed record AlarmFilter(
    [FromQuery(Name = "channel")] string? Channel,
    [FromQuery(Name = "kind")] string? Kind,
    [FromQuery(Name = "severity")] string? Severity,
    [FromQuery(Name = "open")] bool? Open,
    [FromQuery(Name = "acknowledged")] bool? Acknowledged,
    [FromQuery(Name = "from")] DateTimeOffset? From,
    [FromQuery(Name = "to")] DateTimeOffset? To)
{
    /// <exception cref="Refusal">A filter has a value that no alarm can have.</exception>
    public IQueryable<AlarmRow> Alarms(FramewatchDb db)
    {
        var alarms = Matching<AlarmRow>(db);
        return Acknowledged is { } acknowledged ? alarms.Where(alarm => (alarm.AcknowledgedAt != null) == acknowledged) : alarms;
    }

    /// <summary>An incident has the kind of each of its alarms.</summary>
    public IQueryable<IncidentRow> Incidents(FramewatchDb db)
    {
        var incidents = MatchingAnyKind<IncidentRow>(db);
        if (KnownKind() is { Name: var kind, Cause: var cause })
        {
            incidents = incidents.Where(incident => incident.Cause == cause && incident.Kinds.Contains(kind));
        }

        return Acknowledged switch
        {
            true => incidents.Where(incident => incident.AcknowledgedSeverity == incident.Severity),
            false => incidents.Where(incident => incident.AcknowledgedSeverity != incident.Severity),
            null => incidents,
        };
    }

    /// <summary>Applies every filter except <see cref="Acknowledged"/>.</summary>
    public IQueryable<T> Matching<T>(FramewatchDb db)
        where T : FaultRow =>
        KnownKind() is null ? MatchingAnyKind<T>(db) : MatchingAnyKind<T>(db).Where(row => row.Kind == Kind);

    private AlarmKind? KnownKind() => string.IsNullOrEmpty(Kind)
        ? null
        : AlarmKinds.Find(Kind) ?? throw Refusal.BadRequest($"There is no alarm kind '{Kind}'; GET /api/v1/catalog lists them.");

    private IQueryable<T> MatchingAnyKind<T>(FramewatchDb db)
        where T : FaultRow
    {
        IQueryable<T> rows = db.Set<T>();
        if (!string.IsNullOrEmpty(Channel))
        {
            rows = Protos.LinkLimits.NameProblem(Channel) is { } problem
                ? throw Refusal.BadRequest($"channel is wrong: {problem}.")
                : rows.Where(row => row.Channel == Channel);
        }

        if (!string.IsNullOrEmpty(Severity))
        {
            var severity = Severity switch
            {
                "yellow" => Health.Yellow,
                "red" => Health.Red,
                _ => throw Refusal.BadRequest($"severity is '{Severity}'; use yellow or red."),
            };
            rows = rows.Where(row => row.Severity == severity);
        }

        rows = Open switch
        {
            true => rows.Where(row => row.EndedAt == null),
            false => rows.Where(row => row.EndedAt != null),
            null => rows,
        };
        return rows.During(From, To);
    }
}
