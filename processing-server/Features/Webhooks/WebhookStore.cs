using System.Text.Json;
using System.Text.Json.Serialization;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Features;

/// <summary>A webhook as the API shows it: its target is only the URL's scheme, host and port.</summary>
internal sealed record WebhookView(
    string Name, string Target, Health Severity, string[] Channels, string[] Kinds, int Pending, int Failed)
{
    public int Version { get; init; }

    /// <summary>Only in the answer to the request that made the server choose it.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Secret { get; init; }
}

/// <summary>Keeps the webhooks, and records who changed them.</summary>
internal sealed class WebhookStore(Database database, TimeProvider time)
{
    public const int MaxWebhooks = 32;

    private const string Subject = "webhook";

    /// <exception cref="Refusal">There is no such webhook.</exception>
    public static async Task<WebhookRow> GetRowAsync(FramewatchDb db, string name, CancellationToken cancel) =>
        await db.Set<WebhookRow>().FindAsync([DocumentStore.CheckName("webhook", name)], cancel)
        ?? throw Refusal.NotFound($"There is no webhook named '{name}'; GET /api/v1/webhooks lists them.");

    public async Task<List<WebhookView>> ListAsync(CancellationToken cancel)
    {
        await using var db = database.Read();
        var counts = await db.Set<DeliveryRow>()
            .Where(row => row.State == DeliveryState.Pending || row.State == DeliveryState.Failed)
            .GroupBy(row => new { row.Webhook, row.State })
            .Select(rows => new { rows.Key.Webhook, rows.Key.State, Count = rows.Count() })
            .ToDictionaryAsync(found => (found.Webhook, found.State), found => found.Count, cancel);
        var versions = await db.Set<ChangeRow>().Where(row => row.Subject == Subject).GroupBy(row => row.Name)
            .Select(rows => new { rows.Key, Count = rows.Count() }).ToDictionaryAsync(one => one.Key, one => one.Count, cancel);
        return
        [
            .. (await db.Set<WebhookRow>().ToListAsync(cancel)).OrderBy(row => row.Name, StringComparer.Ordinal)
            .Select(row => new WebhookView(
                DocumentName.Shown(row.Name),
                row.Target(),
                row.Severity,
                WebhookRow.Names(row.Channels),
                WebhookRow.Names(row.Kinds),
                counts.GetValueOrDefault((row.Name, DeliveryState.Pending)),
                counts.GetValueOrDefault((row.Name, DeliveryState.Failed)))
            {
                Version = Math.Max(1, versions.GetValueOrDefault(row.Name)),
            }),
        ];
    }

    /// <summary>
    /// Creates or replaces a webhook, and makes its waiting messages due at once. An empty secret keeps the old one;
    /// where there is none, one is made and returned.
    /// </summary>
    /// <exception cref="Refusal">There are too many, or the version is out of date.</exception>
    public Task<string?> SaveAsync(WebhookRow wanted, int? version, Actor actor, CancellationToken cancel) => database.WriteAsync(
        async db =>
        {
            await CheckVersionAsync(db, wanted.Name, version, cancel);
            var old = await db.Set<WebhookRow>().AsNoTracking().SingleOrDefaultAsync(row => row.Name == wanted.Name, cancel);
            if (old is null && await db.Set<WebhookRow>().CountAsync(cancel) >= MaxWebhooks)
            {
                throw Refusal.BadRequest($"{MaxWebhooks} webhooks are stored, which is the limit; delete one first.");
            }

            var made = old is null && wanted.Secret == "" ? WebhookSignature.NewSecret() : null;
            wanted.Secret = wanted.Secret != "" ? wanted.Secret : made ?? old!.Secret;
            db.Entry(wanted).State = old is null ? EntityState.Added : EntityState.Modified;
            RecordChange(db, wanted.Name, old, wanted, actor);
            var now = time.GetUtcNow();
            await db.Set<DeliveryRow>()
                .Where(row => row.Webhook == wanted.Name && row.State == DeliveryState.Pending && row.Error != null)
                .ExecuteUpdateAsync(set => set.SetProperty(row => row.DueAt, now), cancel);
            return made;
        },
        cancel);

    /// <summary>Its messages go with it.</summary>
    /// <exception cref="Refusal">There is no such webhook.</exception>
    public Task DeleteAsync(string name, int? version, Actor actor, CancellationToken cancel) => database.WriteAsync(
        async db =>
        {
            var row = await GetRowAsync(db, name, cancel);
            await CheckVersionAsync(db, name, version, cancel);
            RecordChange(db, name, db.Remove(row).Entity, null, actor);
        },
        cancel);

    /// <summary>A webhook's version is the number of its recorded changes.</summary>
    private static async Task CheckVersionAsync(FramewatchDb db, string name, int? expected, CancellationToken cancel)
    {
        // The update changes nothing. It locks the row, so that of two saves at once the second sees the first.
        var exists = await db.Set<WebhookRow>().Where(row => row.Name == name)
            .ExecuteUpdateAsync(set => set.SetProperty(row => row.Kinds, row => row.Kinds), cancel) > 0;
        var stored = exists ? Math.Max(1, await Versions.CountChangesAsync(db, Subject, name, cancel)) : 0;
        await Versions.CheckAsync(db, Subject, name, expected, stored, existsUnsaved: false, cancel);
    }

    private void RecordChange(FramewatchDb db, string name, WebhookRow? old, WebhookRow? saved, Actor actor)
    {
        static string? Public(WebhookRow? row) =>
            row is null
                ? null
                : JsonSerializer.Serialize(new { Target = row.Target(), row.Severity, row.Channels, row.Kinds }, ApiJson.Options);

        var (before, after) = (Public(old), Public(saved));
        if (before != after || (old?.Url, old?.Secret) != (saved?.Url, saved?.Secret))
        {
            db.Add(new ChangeRow
            {
                At = time.GetUtcNow(),
                By = actor.Name,
                Subject = Subject,
                Name = name,
                Summary = before == after ? "changed the URL's path or the secret" : ChangeSummary.Of(before, after),
                Before = before,
                After = after,
            });
        }
    }
}
