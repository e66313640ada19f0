using Framewatch.Server.Model;
using Framewatch.Server.Pipeline;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Features;

/// <summary>
/// Gives the true reason to a channel whose node was cut off because its token lapsed. The stream cannot: it only sees its
/// connection end, and the token may be revoked from the command line or on another server.
/// </summary>
internal sealed class LapsedTokens(Database database, ChannelDirectory directory, ChannelEvents events, TimeProvider time)
    : BackgroundService
{
    private const string Revoked = "The node's token has been revoked; give the node a new one.";
    private const string Expired = "The node's token has expired; give the node a new one.";

    private static readonly TimeSpan Every = TimeSpan.FromSeconds(2);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Every, time);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                await ExplainAsync(stoppingToken);
            }
            catch (Exception error) when (Database.IsFailure(error) || error is Refusal)
            {
                // The database is away, or the channel has just been deleted.
            }
        }
    }

    private async Task ExplainAsync(CancellationToken cancel)
    {
        await using var db = database.Read();
        var now = time.GetUtcNow();
        var lapsed = await (
            from channel in db.ListedChannels()
            join token in db.Set<TokenRow>() on channel.TokenId equals token.Id
            where channel.Connected || channel.Reason == ChannelView.NodeAway
            where token.RevokedAt != null || token.ExpiresAt <= now
            select new { Row = channel, Reason = token.RevokedAt != null ? Revoked : Expired }).ToListAsync(cancel);
        foreach (var (row, reason) in lapsed.Where(one => !directory.IsSent(one.Row)).Select(one => (one.Row, one.Reason)))
        {
            var changed = await database.WriteAsync(
                write => write.Set<ChannelRow>().Where(same => same.Id == row.Id && same.Epoch == row.Epoch).ExecuteUpdateAsync(
                    set => set.SetProperty(same => same.Reason, reason).SetProperty(same => same.Connected, false)
                        .SetProperty(same => same.State, Health.Unknown),
                    cancel),
                cancel);
            if (changed > 0)
            {
                events.Publish(await directory.GetAsync(row.Name, cancel));
            }
        }
    }
}
