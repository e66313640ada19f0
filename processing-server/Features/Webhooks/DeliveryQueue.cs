using Framewatch.Server.Storage;

namespace Framewatch.Server.Features;

/// <summary>The messages in the database. Several servers may work on them at once: a claim is one conditional update.</summary>
internal sealed class DeliveryQueue(Database database, TimeProvider time)
{
    public const int MostKept = 100_000;

    public static readonly TimeSpan GiveUpAfter = TimeSpan.FromDays(3);
    public static readonly TimeSpan KeptFor = TimeSpan.FromDays(7);

    private static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan Claim = WebhookClient.Timeout * 1.5;

    /// <summary>The webhooks that have something to send now.</summary>
    public async Task<List<string>> DueAsync(CancellationToken cancel)
    {
        await using var db = database.Read();
        return await Due(db, time.GetUtcNow()).Select(row => row.Webhook).Distinct().ToListAsync(cancel);
    }

    /// <summary>Takes the webhook's next message for one attempt; null if none is due, or another server was quicker.</summary>
    public Task<(WebhookRow Webhook, DeliveryRow Delivery)?> ClaimAsync(string webhook, CancellationToken cancel) =>
        database.WriteAsync<(WebhookRow, DeliveryRow)?>(
            async db =>
            {
                var now = time.GetUtcNow();

                // The least tried first, so that messages which the receiver keeps refusing do not delay new ones.
                var next = await Due(db, now).AsNoTracking().Where(row => row.Webhook == webhook)
                    .OrderBy(row => row.Attempts).ThenBy(row => row.Id).FirstOrDefaultAsync(cancel);
                if (next is null)
                {
                    return null;
                }

                var until = now + Claim;
                var claimed = await Attempt(db, next).ExecuteUpdateAsync(
                    set => set.SetProperty(row => row.Attempts, next.Attempts + 1).SetProperty(row => row.DueAt, until), cancel);
                next.Attempts++;
                return claimed == 1 && await db.Set<WebhookRow>().FindAsync([webhook], cancel) is { } target
                    ? (target, next)
                    : null;
            },
            cancel);

    /// <summary>Stores how an attempt went. The waits between attempts double from one second.</summary>
    public async Task<DeliveryState> FinishAsync(DeliveryRow delivery, string? error, CancellationToken cancel)
    {
        var now = time.GetUtcNow();
        var due = now + TimeSpan.FromSeconds(Math.Min(Math.Pow(2, delivery.Attempts - 1), LongestWait.TotalSeconds));

        // Age alone would give up on the first try after the server itself had been off for days.
        var state = error is null ? DeliveryState.Delivered
            : now - delivery.CreatedAt > GiveUpAfter && due - now >= LongestWait ? DeliveryState.Failed
            : DeliveryState.Pending;
        await database.WriteAsync(
            db => Attempt(db, delivery).ExecuteUpdateAsync(
                set => set.SetProperty(row => row.State, state).SetProperty(row => row.Error, error)
                    .SetProperty(row => row.DueAt, due), cancel),
            cancel);
        return state;
    }

    /// <summary>
    /// Forgets old finished messages, and each webhook's oldest beyond the limit. Returns how many were still unsent.
    /// </summary>
    public Task<int> PruneAsync(CancellationToken cancel) => database.WriteAsync(
        async db =>
        {
            var rows = db.Set<DeliveryRow>();
            var before = time.GetUtcNow() - KeptFor;
            var unsent = 0;
            await rows.Where(row => row.State != DeliveryState.Pending && row.DueAt < before).ExecuteDeleteAsync(cancel);
            foreach (var name in await db.Set<WebhookRow>().Select(row => row.Name).ToListAsync(cancel))
            {
                var own = rows.Where(row => row.Webhook == name);
                var last = await own.OrderByDescending(row => row.Id).Skip(MostKept).Select(row => row.Id)
                    .FirstOrDefaultAsync(cancel);
                unsent += await own.CountAsync(row => row.Id <= last && row.State == DeliveryState.Pending, cancel);
                await own.Where(row => row.Id <= last).ExecuteDeleteAsync(cancel);
            }

            return unsent;
        },
        cancel);

    /// <summary>A message waits for the earlier ones about its alarm, and for no others.</summary>
    private static IQueryable<DeliveryRow> Due(FramewatchDb db, DateTimeOffset now)
    {
        var pending = db.Set<DeliveryRow>().Where(row => row.State == DeliveryState.Pending);
        return pending.Where(row => row.DueAt <= now
            && !pending.Any(earlier => earlier.Webhook == row.Webhook && earlier.Subject == row.Subject && earlier.Id < row.Id));
    }

    private static IQueryable<DeliveryRow> Attempt(FramewatchDb db, DeliveryRow delivery) =>
        db.Set<DeliveryRow>().Where(row => row.Id == delivery.Id && row.Attempts == delivery.Attempts);
}
