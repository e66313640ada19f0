using System.Collections.Concurrent;

namespace Framewatch.Server;

/// <summary>Every channel: those that this server is being sent as they stand now, and the others as they were stored.</summary>
internal sealed class ChannelDirectory(Database database, LiveFeed feed, ServerIdentity identity, TimeProvider time)
{
    /// <summary>How often an owner commits when it has nothing else to store.</summary>
    public static readonly TimeSpan Pulse = TimeSpan.FromSeconds(5);

    private readonly ConcurrentDictionary<string, LiveChannel> local = new(StringComparer.Ordinal);

    /// <summary>The channels that have been sent to this server since it started.</summary>
    public ICollection<LiveChannel> Local => local.Values;

    public LiveChannel? FindLocal(string name) => local.GetValueOrDefault(name);

    /// <summary>Makes a channel live on this server, as <paramref name="view"/> describes it.</summary>
    public LiveChannel Adopt(ChannelView view)
    {
        var channel = local.GetOrAdd(view.Name, _ => new LiveChannel(view with { Connected = false }, feed, time));
        channel.Update(_ => view);
        return channel;
    }

    public void Forget(string name)
    {
        local.TryRemove(name, out var channel);
        channel?.Previews.Dispose();
        feed.PublishRemoved(name);
    }

    /// <summary>By name. While the database is away, only this server's own.</summary>
    public async Task<IReadOnlyList<ChannelView>> ListAsync(CancellationToken cancel)
    {
        IEnumerable<ChannelView> views;
        try
        {
            await using var db = database.Read();
            var rows = await db.Set<ChannelRow>().ToListAsync(cancel);
            var open = (await db.Set<AlarmRow>().Where(alarm => alarm.EndedAt == null).ToListAsync(cancel))
                .ToLookup(alarm => alarm.ChannelId);
            views = rows.Select(row => Current(row.Name) ?? Stored(row, open[row.Id]));
        }
        catch (Exception error) when (Database.IsFailure(error) && !local.IsEmpty)
        {
            views = local.Values.Select(channel => channel.View);
        }

        return [.. views.OrderBy(view => view.Name, StringComparer.Ordinal)];
    }

    /// <exception cref="Refusal">There is no such channel.</exception>
    public async Task<ChannelView> GetAsync(string name, CancellationToken cancel)
    {
        if (Current(name) is { } current)
        {
            return current;
        }

        await using var db = database.Read();
        var row = await GetRowAsync(db, name, cancel);
        return Stored(
            row, await db.Set<AlarmRow>().Where(alarm => alarm.ChannelId == row.Id && alarm.EndedAt == null).ToListAsync(cancel));
    }

    /// <exception cref="Refusal">There is no such channel.</exception>
    public static async Task<ChannelRow> GetRowAsync(FramewatchDb db, string name, CancellationToken cancel) =>
        await db.Set<ChannelRow>().SingleOrDefaultAsync(row => row.Name == name, cancel)
        ?? throw Refusal.NotFound($"There is no channel named '{name}'; GET /api/v1/channels lists them.");

    /// <summary>
    /// Tells viewers of a stored change to an alarm that did not come from its channel's loop, such as an
    /// acknowledgement.
    /// </summary>
    public async Task AnnounceAsync(AlarmView alarm, CancellationToken cancel)
    {
        feed.Publish(alarm);
        if (FindLocal(alarm.Channel) is { View.Connected: true } channel)
        {
            channel.Update(view => view with
            {
                Alarms =
                [
                    .. view.Alarms.Select(
                        open => open.Id == alarm.Id ? open with { Acknowledgement = alarm.Acknowledgement } : open),
                ],
            });
        }
        else
        {
            feed.Publish(await GetAsync(alarm.Channel, cancel));
        }
    }

    /// <summary>
    /// Whether a node is sending the channel, here or to another server. A server that died left its rows connected.
    /// </summary>
    public bool IsSent(ChannelRow row) =>
        Current(row.Name) is not null
        || (row.Connected && database.Shared && row.Server != identity.Name && time.GetUtcNow() - row.SeenAt < 2 * Pulse);

    private ChannelView? Current(string name) => FindLocal(name)?.View is { Connected: true } view ? view : null;

    private ChannelView Stored(ChannelRow row, IEnumerable<AlarmRow> open)
    {
        var view = ChannelView.From(row, open);
        return row.Connected && !IsSent(row) ? view.Disconnected(ChannelView.NodeAway, row.SeenAt) : view;
    }
}
