using System.Collections.Concurrent;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Features;

/// <summary>Stores when each token last began a request, to the minute, so that an admin can tell which are idle.</summary>
internal sealed class TokenUse(Database database, TimeProvider time) : BackgroundService
{
    private static readonly TimeSpan Every = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan Precision = TimeSpan.FromMinutes(1);

    private readonly ConcurrentDictionary<Guid, DateTimeOffset> used = [];
    private readonly Dictionary<Guid, DateTimeOffset> stored = [];

    public void Note(Guid token) => used[token] = time.GetUtcNow();

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Every, time);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            var due =
                used.Where(use => use.Value - stored.GetValueOrDefault(use.Key) > Precision).Select(use => use.Key).ToList();
            try
            {
                if (due.Count > 0)
                {
                    await StoreAsync(due, stoppingToken);
                }
            }
            catch (Exception error) when (Database.IsFailure(error))
            {
                // They are still due at the next tick.
            }
        }
    }

    private async Task StoreAsync(List<Guid> tokens, CancellationToken cancel)
    {
        var now = time.GetUtcNow();
        await database.WriteAsync(
            db => db.Set<TokenRow>().Where(row => tokens.Contains(row.Id))
                .ExecuteUpdateAsync(set => set.SetProperty(row => row.LastUsedAt, now), cancel),
            cancel);
        tokens.ForEach(token => stored[token] = now);
    }
}
