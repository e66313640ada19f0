using System.Text.Json.Serialization;

namespace Framewatch.Server;

internal static class AcknowledgementRoutes
{
    private const int MaxCommentLength = 1000;

    public static void MapAcknowledgement(this IEndpointRouteBuilder api) =>
        api.MapPost("alarms/{id}/acknowledgement", AcknowledgeAsync).Allow(Role.Engineer)
            .WithTags("Alarms")
            .WithSummary("Says that somebody has seen an alarm");

    private static async Task<AlarmView> AcknowledgeAsync(
        string id,
        NewAcknowledgement body,
        Actor actor,
        Database database,
        ChannelDirectory directory,
        TimeProvider time,
        CancellationToken cancel)
    {
        var comment = Check(body.Comment);
        var now = time.GetUtcNow();
        var alarm = await database.WriteAsync(
            async db =>
            {
                await AlarmRoutes.GetRowAsync(db, id, cancel);
                db.ChangeTracker.Clear();

                // One conditional statement, so that of two people at once only the first is recorded.
                await db.Set<AlarmRow>().Where(row => row.Id == id && row.AcknowledgedAt == null).ExecuteUpdateAsync(
                    set => set.SetProperty(row => row.AcknowledgedBy, actor.Name)
                        .SetProperty(row => row.AcknowledgedAt, now)
                        .SetProperty(row => row.Comment, comment),
                    cancel);
                return AlarmView.From(await AlarmRoutes.GetRowAsync(db, id, cancel));
            },
            cancel);

        // The same request again is a retry, and succeeds.
        if (alarm.Acknowledgement is { } first && (first.By, first.Comment) != (actor.Name, comment))
        {
            throw Refusal.Conflict($"This alarm has already been acknowledged, by {first.By}.");
        }

        await directory.AnnounceAsync(alarm, cancel);
        return alarm;
    }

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
}
