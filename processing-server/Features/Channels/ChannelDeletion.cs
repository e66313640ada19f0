using Framewatch.Server.Model;
using Framewatch.Server.Pipeline;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Features;

/// <summary>
/// Deletes a channel in two steps. One short transaction decides: it frees the name, and removes the channel's settings and its
/// places in groups and layouts. Only then is the history purged, so a node that connects meanwhile either keeps all of it or
/// starts a new channel. A purge that was cut short is finished in the background.
/// </summary>
internal sealed class ChannelDeletion(
    Database database, ChannelDirectory directory, ChannelRegistry registry, DocumentStore documents,
    ChannelProfiles profiles, TimeProvider time) : BackgroundService
{
    private const string Summary = "deleted, with its history";

    private static readonly TimeSpan RetryEvery = TimeSpan.FromMinutes(10);

    /// <exception cref="Refusal">There is no such channel, or a node is sending it.</exception>
    public async Task DeleteAsync(string name, Actor actor, CancellationToken cancel)
    {
        ChannelRow? retired = null;
        await profiles.EditAsync(
            async _ =>
            {
                retired = await documents.EditAsync(actor, edit => RetireAsync(edit, name, cancel), cancel);

                // A node may have started a new channel of this name already.
                if (!(registry.Find(name)?.Id > retired.Id))
                {
                    registry.Forget(name);
                }
            },
            cancel);
        await PurgeAsync(retired!, CancellationToken.None);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(RetryEvery, time);
        do
        {
            try
            {
                await using var db = database.Read();
                foreach (var channel in await db.Set<ChannelRow>().Where(row => row.Name.StartsWith(ChannelRow.DeletedPrefix))
                    .ToListAsync(stoppingToken))
                {
                    await PurgeAsync(channel, stoppingToken);
                }
            }
            catch (Exception error) when (Database.IsFailure(error))
            {
                // They are still there at the next tick.
            }
        }
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    private async Task<ChannelRow> RetireAsync(DocumentEdit edit, string name, CancellationToken cancel)
    {
        var row = await edit.Db.GetChannelAsync(name, cancel);
        var hidden = $"{ChannelRow.DeletedPrefix}{row.Id}";

        // A stream that takes the channel raises its epoch too, so only one of the two can succeed.
        if (directory.IsSent(row) || directory.IsConnecting(row)
            || await edit.Db.Set<ChannelRow>().Where(same => same.Id == row.Id && same.Epoch == row.Epoch).ExecuteUpdateAsync(
                set => set.SetProperty(same => same.Name, hidden).SetProperty(same => same.Epoch, row.Epoch + 1), cancel) == 0)
        {
            throw Refusal.Conflict($"A node is sending '{name}'; take the channel off that node first.");
        }

        await LayoutDocuments.RemoveChannelAsync(edit, name);
        if (await DocumentStore.FindRowAsync(edit.Db, ChannelProfiles.ChannelKind, name, cancel) is null)
        {
            edit.Record(ChannelProfiles.ChannelKind.Name, name, Summary);
        }
        else
        {
            await edit.DeleteAsync(ChannelProfiles.ChannelKind, name, expectedVersion: null, Summary);
        }

        return row;
    }

    private async Task PurgeAsync(ChannelRow channel, CancellationToken cancel)
    {
        await Purge.HistoryAsync(database, channel, cancel);
        await database.DeleteAsync(db => db.Set<ChannelRow>().Where(row => row.Id == channel.Id), cancel);
    }
}
