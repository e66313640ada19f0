using System.Text.Json.Serialization;
using Framewatch.Server.Model;
using Framewatch.Server.Pipeline;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Web;

internal static class AcknowledgementRoutes
{
    private const int MaxCommentLength = 1000;

    // An incident can have thousands of bursts, and each alarm that is announced is a message to every viewer.
    private const int MostAnnounced = 100;

    public static void MapAcknowledgement(this IEndpointRouteBuilder api)
    {
        api.MapPost("alarms/{id}/acknowledgement", OfAlarmAsync).Allow(Role.Engineer)
            .WithTags("Alarms")
            .WithSummary("Says that somebody has seen an alarm");
        api.MapPost("incidents/{id}/acknowledgement", OfIncidentAsync).Allow(Role.Engineer)
            .WithTags("Alarms")
            .WithSummary("Says that somebody has seen an incident and its alarms; it asks again if it turns red");
    }

    /// <summary>The last of an incident's alarms to be acknowledged acknowledges the incident.</summary>
    private static async Task<AlarmView> OfAlarmAsync(
        string id, NewAcknowledgement body, Actor actor, Database database, ChannelDirectory directory, TimeProvider time,
        CancellationToken cancel)
    {
        var given = new Acknowledgement(actor.Name, time.GetUtcNow(), Check(body.Comment));
        var (alarm, incident) = await database.WriteAsync(
            async db =>
            {
                var incidentId = (await AlarmRoutes.GetRowAsync(db, id, cancel)).IncidentId;

                // The incident first, as in the other route, so that two requests cannot wait for each other's locks.
                var isLast = incidentId is not null
                    && !await Waiting(db).AnyAsync(row => row.IncidentId == incidentId && row.Id != id, cancel);
                var acknowledged = isLast ? await GiveToIncidentAsync(db, incidentId!, Health.Red, given, cancel) : null;
                await GiveAsync(Waiting(db).Where(row => row.Id == id), given, cancel);
                return (await AlarmRoutes.GetRowAsync(db, id, cancel), acknowledged);
            },
            cancel);
        await directory.AnnounceAsync(alarm.Channel, IsOwn(alarm, given) ? [alarm] : [], incident, cancel);
        return IsOwn(alarm, given) ? alarm.ToView() : throw Taken("alarm", alarm);
    }

    private static async Task<IncidentView> OfIncidentAsync(
        string id, NewIncidentAcknowledgement body, Actor actor, Database database, ChannelDirectory directory, TimeProvider time,
        CancellationToken cancel)
    {
        var given = new Acknowledgement(actor.Name, time.GetUtcNow(), Check(body.Comment));
        var seen = body.Severity is not (Health.Green or Health.Unknown)
            ? body.Severity ?? Health.Red
            : throw Refusal.BadRequest("severity is the one that you saw: yellow or red.");
        var (alarms, incident) = await database.WriteAsync(
            async db =>
            {
                var acknowledged = await GiveToIncidentAsync(db, id, seen, given, cancel);
                var theirs = Waiting(db).Where(row => row.IncidentId == id && (seen == Health.Red || row.Severity == seen));
                var announced = await theirs.OrderBy(row => row.EndedAt != null).Select(row => row.Id).Take(MostAnnounced)
                    .ToListAsync(cancel);
                await GiveAsync(theirs, acknowledged.ToAcknowledgement()!, cancel);
                return (await db.Set<AlarmRow>().Where(row => announced.Contains(row.Id)).ToListAsync(cancel), acknowledged);
            },
            cancel);
        await directory.AnnounceAsync(incident.Channel, alarms, incident, cancel);
        return IsOwn(incident, given) ? incident.ToView() : throw Taken("incident", incident);
    }

    private static IQueryable<AlarmRow> Waiting(FramewatchDb db) => db.Set<AlarmRow>().Where(row => row.AcknowledgedAt == null);

    /// <summary>Returns the incident as it then stands.</summary>
    private static async Task<IncidentRow> GiveToIncidentAsync(
        FramewatchDb db, string id, Health seen, Acknowledgement given, CancellationToken cancel)
    {
        var severity = (await IncidentRoutes.GetRowAsync(db, id, cancel)).Severity == Health.Red ? seen : Health.Yellow;
        var incident = db.Set<IncidentRow>().Where(row => row.Id == id);
        if (await incident.Where(row => row.AcknowledgedSeverity != Health.Red && row.AcknowledgedSeverity != severity)
            .ExecuteUpdateAsync(set => set.SetProperty(row => row.AcknowledgedSeverity, severity), cancel) > 0)
        {
            await GiveAsync(incident, given, cancel);
        }

        return await IncidentRoutes.GetRowAsync(db, id, cancel);
    }

    /// <summary>Each change is one conditional statement, so that of two people at once only the first is recorded.</summary>
    private static Task<int> GiveAsync<T>(IQueryable<T> rows, Acknowledgement given, CancellationToken cancel)
        where T : RaisedRow => rows.ExecuteUpdateAsync(
            set => set.SetProperty(row => row.AcknowledgedBy, given.By)
                .SetProperty(row => row.AcknowledgedAt, given.At)
                .SetProperty(row => row.Comment, given.Comment),
            cancel);

    /// <summary>The same request again is a retry, and succeeds.</summary>
    private static bool IsOwn(RaisedRow row, Acknowledgement given) =>
        (row.AcknowledgedBy, row.Comment) == (given.By, given.Comment);

    private static Refusal Taken(string noun, RaisedRow row) =>
        Refusal.Conflict($"This {noun} has already been acknowledged, by {row.AcknowledgedBy}.");

    private static string? Check(string? comment) => comment switch
    {
        _ when string.IsNullOrWhiteSpace(comment) => null,
        { Length: > MaxCommentLength } =>
            throw Refusal.BadRequest($"comment has {comment.Length} characters; the limit is {MaxCommentLength}."),
        _ when comment.Any(c => char.IsControl(c) && c is not ('\n' or '\r' or '\t')) =>
            throw Refusal.BadRequest("comment holds a control character; only line breaks and tabs are allowed."),
        _ => comment.Trim(),
    };

    /// <summary>The first acknowledgement stands, so a misspelt key would lose the comment for good.</summary>
    [JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
    private sealed record NewAcknowledgement(string? Comment = null);

    /// <summary>With the severity that was seen, an incident that has turned red meanwhile still asks.</summary>
    [JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
    private sealed record NewIncidentAcknowledgement(string? Comment = null, Health? Severity = null);
}
