using System.Text.Json.Serialization;
using Framewatch.Server.Features;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;
using Framewatch.Settings;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;

namespace Framewatch.Server.Web;

internal static class WebhookRoutes
{
    private const int MaxUrlLength = 2000;
    private const int MaxNames = 2000;

    public static void MapWebhooks(this IEndpointRouteBuilder api)
    {
        var routes = api.MapGroup("webhooks").Allow(Role.Admin).WithTags("Webhooks");
        routes.MapGet("", ListAsync).WithSummary("Webhooks, without their paths and secrets");
        routes.MapPut("{name}", SaveAsync).WithSummary("Creates or replaces a webhook");
        routes.MapDelete("{name}", DeleteAsync).WithSummary("Deletes a webhook and its messages");
        routes.MapPost("{name}/test", TestAsync).WithSummary("Queues a test message");
        routes.MapGet("{name}/deliveries", ListDeliveriesAsync).WithSummary("A webhook's messages, newest first");
    }

    private static async Task<Listing<WebhookView>> ListAsync(WebhookStore store, CancellationToken cancel) =>
        new(await store.ListAsync(cancel));

    private static async Task<WebhookView> SaveAsync(
        string name, int? version, WebhookRequest request, Actor actor, WebhookStore store, CancellationToken cancel)
    {
        var secret = await store.SaveAsync(Check(name, request), version ?? request.Version, actor, cancel);
        return (await store.ListAsync(cancel)).First(one => one.Name == DocumentName.Shown(name)) with { Secret = secret };
    }

    private static async Task<NoContent> DeleteAsync(
        string name, int? version, Actor actor, WebhookStore store, CancellationToken cancel)
    {
        await store.DeleteAsync(name, version, actor, cancel);
        return TypedResults.NoContent();
    }

    private static async Task<Accepted<DeliveryView>> TestAsync(
        string name, Database database, [FromServices] WebhookSender sender, TimeProvider time, CancellationToken cancel)
    {
        var delivery = await database.WriteAsync(
            async db => db.Add(
                DeliveryRow.For((await WebhookStore.GetRowAsync(db, name, cancel)).Name, "test", null, time.GetUtcNow())).Entity,
            cancel);
        sender.Committed();
        return TypedResults.Accepted((string?)null, DeliveryView.From(delivery));
    }

    private static async Task<Page<DeliveryView>> ListDeliveriesAsync(
        string name, [AsParameters] Paging paging, Database database, CancellationToken cancel)
    {
        await using var db = database.Read();
        await WebhookStore.GetRowAsync(db, name, cancel);
        var before = paging.AfterNumber()?.Key ?? long.MaxValue;
        var rows = db.Set<DeliveryRow>().Where(row => row.Webhook == name && row.Id < before).OrderByDescending(row => row.Id);
        return await paging.ReadAsync(rows, row => (row.CreatedAt, $"{row.Id}"), DeliveryView.From, cancel);
    }

    /// <summary>No refusal repeats the URL or the secret.</summary>
    private static WebhookRow Check(string name, WebhookRequest request)
    {
        var channels = request.Channels ?? [];
        var kinds = request.Kinds ?? [];
        var known = AlarmKinds.All.Select(kind => kind.Name);
        if (request.Url is not { Length: <= MaxUrlLength } || !Uri.TryCreate(request.Url, UriKind.Absolute, out var url)
            || url.Scheme is not ("http" or "https"))
        {
            throw Refusal.BadRequest($"url must start with http:// or https://, and have at most {MaxUrlLength} characters.");
        }

        var problem = url.UserInfo != "" ? "url must not hold a user name or password; let the receiver check the signature."
            : request.Secret is { } secret && !WebhookSignature.IsSecret(secret)
                ? $"secret must be {WebhookSignature.SecretPrefix} and {WebhookSignature.FewestKeyBytes} to "
                    + $"{WebhookSignature.MostKeyBytes} bytes in base64; leave it out to have one made."
            : request.Severity is not (Health.Yellow or Health.Red) ? "severity must be yellow or red."
            : channels.Length + kinds.Length > MaxNames ? $"Name at most {MaxNames} channels and kinds."
            : kinds.Select(kind => kind ?? "").Except(known).FirstOrDefault() is { } unknown
                ? $"There is no alarm kind {Spelling.Quote(unknown)}; {Spelling.Suggest(unknown, known)}"
            : null;
        return problem is not null ? throw Refusal.BadRequest(problem) : new WebhookRow
        {
            Name = DocumentStore.CheckName("webhook", name),
            Url = url.AbsoluteUri,
            Secret = request.Secret ?? "",
            Severity = request.Severity,
            Channels = string.Join(',', channels.Select(channel => DocumentStore.CheckName("channel", channel)).Distinct()),
            Kinds = string.Join(',', kinds.Distinct()),
        };
    }

    // A misspelt filter would otherwise send every alarm.
    [JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
    private sealed record WebhookRequest(
        string Url, string? Secret = null, Health Severity = Health.Yellow, string[]? Channels = null, string[]? Kinds = null,
        int? Version = null);

    private sealed record DeliveryView(
        string Id, string Type, DeliveryState State, DateTimeOffset CreatedAt, int Attempts, DateTimeOffset? NextAttemptAt,
        string? Error)
    {
        public static DeliveryView From(DeliveryRow row) => new(
            row.MessageId(), row.Type, row.State, row.CreatedAt, row.Attempts,
            row.State == DeliveryState.Pending ? row.DueAt : null, row.Error);
    }
}
