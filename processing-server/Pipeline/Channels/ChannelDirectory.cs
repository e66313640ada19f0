using Framewatch.Server.Model;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Pipeline;

/// <summary>Every channel: those that a server is being sent as they stand now, and the others as they were stored.</summary>
internal sealed class ChannelDirectory(
    ChannelRegistry registry, Database database, ChannelEvents events, ServerIdentity identity, TimeProvider time)
{
    /// <summary>By name. While the database is away, only those that the servers have been sent.</summary>
    public async Task<IReadOnlyList<ChannelView>> ListAsync(CancellationToken cancel)
    {
        IEnumerable<ChannelView> views;
        try
        {
            await using var db = database.Read();
            var rows = await db.ListedChannels().ToListAsync(cancel);
            var open = (await db.Set<AlarmRow>().Where(alarm => alarm.EndedAt == null).ToListAsync(cancel))
                .ToLookup(alarm => alarm.ChannelId);
            var incidents = (await db.Set<IncidentRow>().Where(incident => incident.EndedAt == null).ToListAsync(cancel))
                .ToLookup(incident => incident.ChannelId);
            views = rows.Select(row => Current(row.Name) ?? Stored(row, open[row.Id], incidents[row.Id]));
        }
        catch (Exception error) when (Database.IsFailure(error) && registry.All() is [_, ..] known)
        {
            views = known.Select(channel => channel.View);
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
        var row = await db.GetChannelAsync(name, cancel);
        return Stored(
            row, await db.Open<AlarmRow>(row.Id).ToListAsync(cancel), await db.Open<IncidentRow>(row.Id).ToListAsync(cancel));
    }

    /// <summary>Null unless the channel is being sent from a transport stream.</summary>
    /// <exception cref="Refusal">There is no such channel.</exception>
    public async Task<TransportView?> TransportAsync(string name, CancellationToken cancel) =>
        (await GetAsync(name, cancel)).Connected && registry.Find(name) is { } channel
            ? await channel.TransportAsync(cancel)
            : null;

    /// <summary>Tells viewers of acknowledgements, which are stored first and do not come from the channel's loop.</summary>
    public async Task AnnounceAsync(string name, IEnumerable<AlarmRow> alarms, IncidentRow? incident, CancellationToken cancel)
    {
        // Another server that has the channel does the same when it hears of them.
        var shown = registry.Find(name) is { View.Connected: true } connected ? connected : null;
        foreach (var alarm in alarms.Select(row => row.ToView()))
        {
            events.Publish(alarm);
            (shown as LocalChannel)?.Acknowledge(alarm);
        }

        if (incident is not null)
        {
            events.Publish(incident.ToView());
            (shown as LocalChannel)?.Acknowledge(incident.ToView());
        }

        if (shown is null)
        {
            events.Publish(await GetAsync(name, cancel));
        }
    }

    /// <summary>
    /// Whether a node is sending the channel, here or to another server. A server that died left its rows connected.
    /// </summary>
    public bool IsSent(ChannelRow row) =>
        Current(row.Name) is not null
        || (row.Connected && database.Shared && row.Server != identity.Name && IsFresh(row) && LastHeard(row) is null);

    /// <summary>Whether a stream has taken the row on this server, and is about to make the channel live.</summary>
    public bool IsConnecting(ChannelRow row) =>
        row.Connected && row.Server == identity.Name && IsFresh(row)
        && !(registry.FindLocal(row.Name)?.View is { } view && (view.Id, view.Epoch) == (row.Id, row.Epoch));

    /// <summary>Whether the row's owner has committed lately, and so is probably alive.</summary>
    private bool IsFresh(ChannelRow row) => time.GetUtcNow() - row.SeenAt < 2 * ChannelRow.SeenEvery;

    /// <summary>The last view of the row's owner that this server holds; disconnected if the owner was lost.</summary>
    private ChannelView? LastHeard(ChannelRow row) =>
        registry.FindRemote(row.Name)?.View is { } view && (view.Id, view.Epoch) == (row.Id, row.Epoch) ? view : null;

    private ChannelView? Current(string name) => registry.Find(name)?.View is { Connected: true } view ? view : null;

    private ChannelView Stored(ChannelRow row, IEnumerable<AlarmRow> open, IEnumerable<IncidentRow> incidents)
    {
        var view = row.ToView(open, [.. incidents]);
        return row.Connected && !IsSent(row)
            ? view.Disconnected(LastHeard(row)?.Reason ?? ChannelView.NodeAway, row.SeenAt)
            : view;
    }
}
