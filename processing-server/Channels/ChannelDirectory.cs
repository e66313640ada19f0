using System.Collections.Concurrent;

namespace Framewatch.Server;

/// <summary>Every channel: those that a server is being sent as they stand now, and the others as they were stored.</summary>
internal sealed class ChannelDirectory(Database database, LiveFeed feed, ServerIdentity identity, TimeProvider time)
{
    /// <summary>How often an owner commits when it has nothing else to store.</summary>
    public static readonly TimeSpan Pulse = TimeSpan.FromSeconds(5);

    private readonly ConcurrentDictionary<string, LiveChannel> local = new(StringComparer.Ordinal);
    private readonly ConcurrentDictionary<string, MirroredChannel> mirrors = new(StringComparer.Ordinal);
    private readonly Lock gate = new();

    /// <summary>The channels that have been sent to this server since it started.</summary>
    public ICollection<LiveChannel> Local => local.Values;

    public LiveChannel? FindLocal(string name) => local.GetValueOrDefault(name);

    /// <summary>The channel on the server that took it last, of those that this one has heard of.</summary>
    public ShownChannel? Find(string name) => mirrors.GetValueOrDefault(name) ?? (ShownChannel?)FindLocal(name);

    /// <summary>Makes a channel live on this server, as <paramref name="view"/> describes it.</summary>
    public LiveChannel Adopt(ChannelView view)
    {
        lock (gate)
        {
            var channel = local.GetOrAdd(view.Name, _ => new LiveChannel(view with { Connected = false }, feed, time));
            channel.IsSuperseded = mirrors.GetValueOrDefault(view.Name)?.View.IsLaterThan(view) == true;
            if (!channel.IsSuperseded)
            {
                mirrors.TryRemove(view.Name, out _);
            }

            channel.Update(_ => view);
            return channel;
        }
    }

    /// <summary>Takes in another server's view of a channel, unless a later owner is known.</summary>
    public void Mirror(ChannelView view, Peer from)
    {
        lock (gate)
        {
            var shown = Find(view.Name);
            var isNews = view.Connected;
            if (shown is MirroredChannel mirror && mirror.Owner == from && !mirror.View.IsLaterThan(view))
            {
                isNews = mirror.Follow(view);
            }
            else if (shown is null || view.IsLaterThan(shown.View) || IsHeardAgain(shown, view))
            {
                mirrors[view.Name] = new MirroredChannel(view, from, time);
                FindLocal(view.Name)?.IsSuperseded = true;
                isNews |= shown is not null;
            }
            else
            {
                // It comes from an earlier owner, or from a server that only changed what is stored.
                isNews = !view.Connected && !shown.View.Connected && !shown.View.IsLaterThan(view);
            }

            if (isNews)
            {
                feed.Relay(view);
            }
        }
    }

    /// <summary>Nothing more is known of a server's channels.</summary>
    public void Abandon(Peer server, string reason)
    {
        foreach (var mirror in mirrors.Values.Where(mirror => mirror.Owner == server && mirror.View.Connected))
        {
            Mirror(mirror.View.Disconnected(reason, time.GetUtcNow()), server);
        }
    }

    public void Forget(string name, bool relayed = false)
    {
        mirrors.TryRemove(name, out _);
        local.TryRemove(name, out var channel);
        channel?.Previews.Dispose();
        feed.PublishRemoved(name, relayed);
    }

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
        catch (Exception error) when (Database.IsFailure(error) && !(local.IsEmpty && mirrors.IsEmpty))
        {
            views = local.Keys.Union(mirrors.Keys).Select(name => Find(name)?.View).OfType<ChannelView>();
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
            row, await db.Open<AlarmRow>(row.Id).ToListAsync(cancel), await db.Open<IncidentRow>(row.Id).ToListAsync(cancel));
    }

    /// <summary>Null unless the channel is being sent from a transport stream.</summary>
    /// <exception cref="Refusal">There is no such channel.</exception>
    public async Task<TransportView?> TransportAsync(string name, CancellationToken cancel) =>
        (await GetAsync(name, cancel)).Connected && Find(name) is { } channel ? await channel.TransportAsync(cancel) : null;

    /// <exception cref="Refusal">There is no such channel.</exception>
    public static async Task<ChannelRow> GetRowAsync(FramewatchDb db, string name, CancellationToken cancel) =>
        await db.ListedChannels().SingleOrDefaultAsync(row => row.Name == name, cancel)
        ?? throw Unknown(name, await db.ListedChannels().Select(row => row.Name).ToListAsync(cancel));

    /// <summary>Tells viewers of acknowledgements, which are stored first and do not come from the channel's loop.</summary>
    public async Task AnnounceAsync(string name, IEnumerable<AlarmRow> alarms, IncidentRow? incident, CancellationToken cancel)
    {
        // Another server that has the channel does the same when it hears of them.
        var shown = Find(name) is { View.Connected: true } connected ? connected : null;
        foreach (var alarm in alarms.Select(AlarmView.From))
        {
            feed.Publish(alarm);
            (shown as LiveChannel)?.Acknowledge(alarm);
        }

        if (incident is not null)
        {
            feed.Publish(IncidentView.From(incident));
            (shown as LiveChannel)?.Acknowledge(IncidentView.From(incident));
        }

        if (shown is null)
        {
            feed.Publish(await GetAsync(name, cancel));
        }
    }

    /// <summary>
    /// Whether a node is sending the channel, here or to another server. A server that died left its rows connected.
    /// </summary>
    public bool IsSent(ChannelRow row) =>
        Current(row.Name) is not null
        || (row.Connected && database.Shared && row.Server != identity.Name && time.GetUtcNow() - row.SeenAt < 2 * Pulse
            && LastHeard(row) is null);

    /// <summary>Whether a stream has taken the row on this server, and is about to make the channel live.</summary>
    public bool IsConnecting(ChannelRow row) =>
        row.Connected && row.Server == identity.Name && time.GetUtcNow() - row.SeenAt < 2 * Pulse
        && !(FindLocal(row.Name)?.View is { } view && (view.Id, view.Epoch) == (row.Id, row.Epoch));

    private static Refusal Unknown(string name, List<string> known) => Refusal.NotFound(
        known.Find(other => other.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase)) is { } alike
            ? $"There is no channel named '{name}'; did you mean '{alike}'?"
            : $"There is no channel named '{name}'. One appears when its node first connects; GET /api/v1/channels lists them.");

    /// <summary>A server that was evicted and has joined again is a new peer with the same channels.</summary>
    private static bool IsHeardAgain(ShownChannel shown, ChannelView view) =>
        shown is MirroredChannel { Owner.IsHeard: false } && !shown.View.IsLaterThan(view);

    /// <summary>What the row's owner last said, or what became of it, if this server knows.</summary>
    private ChannelView? LastHeard(ChannelRow row) =>
        mirrors.GetValueOrDefault(row.Name)?.View is { } view && (view.Id, view.Epoch) == (row.Id, row.Epoch) ? view : null;

    private ChannelView? Current(string name) => Find(name)?.View is { Connected: true } view ? view : null;

    private ChannelView Stored(ChannelRow row, IEnumerable<AlarmRow> open, IEnumerable<IncidentRow> incidents)
    {
        var view = ChannelView.From(row, open, [.. incidents]);
        return row.Connected && !IsSent(row)
            ? view.Disconnected(LastHeard(row)?.Reason ?? ChannelView.NodeAway, row.SeenAt)
            : view;
    }
}
