using System.Collections.Concurrent;
using Framewatch.Server.Model;

namespace Framewatch.Server.Pipeline;

/// <summary>
/// The channels that this server holds in memory: those that are sent to it, and those that other servers report.
/// </summary>
internal sealed class ChannelRegistry(ChannelEvents events, TimeProvider time)
{
    private readonly ConcurrentDictionary<string, LocalChannel> local = new(StringComparer.Ordinal);
    private readonly ConcurrentDictionary<string, KnownChannel> remote = new(StringComparer.Ordinal);

    /// <summary>Held while it is decided which server has a channel.</summary>
    public Lock OwnershipLock { get; } = new();

    /// <summary>The channels that other servers have reported.</summary>
    public ICollection<KnownChannel> Remote => remote.Values;

    /// <summary>The channels that have been sent to this server since it started.</summary>
    public ICollection<LocalChannel> Local => local.Values;

    public LocalChannel? FindLocal(string name) => local.GetValueOrDefault(name);

    /// <summary>The channel on the server that took it last, of those that this one has heard of.</summary>
    public KnownChannel? Find(string name) => remote.GetValueOrDefault(name) ?? FindLocal(name);

    /// <summary>Makes a channel live on this server, as <paramref name="view"/> describes it.</summary>
    public LocalChannel Adopt(ChannelView view)
    {
        lock (OwnershipLock)
        {
            var channel = local.GetOrAdd(view.Name, _ => new LocalChannel(view with { Connected = false }, events, time));
            channel.IsSuperseded = remote.GetValueOrDefault(view.Name)?.View.IsLaterThan(view) == true;
            if (!channel.IsSuperseded)
            {
                remote.TryRemove(view.Name, out _);
            }

            channel.Update(_ => view);
            return channel;
        }
    }

    public void Forget(string name, bool relayed = false)
    {
        remote.TryRemove(name, out _);
        local.TryRemove(name, out var channel);
        channel?.Previews.Dispose();
        events.PublishRemoved(name, relayed);
    }

    public KnownChannel? FindRemote(string name) => remote.GetValueOrDefault(name);

    /// <summary>Another server has taken the channel. The caller holds <see cref="OwnershipLock"/>.</summary>
    public void AddRemote(KnownChannel channel)
    {
        remote[channel.Name] = channel;
        FindLocal(channel.Name)?.IsSuperseded = true;
    }

    /// <summary>Each channel once, as <see cref="Find"/> gives it.</summary>
    public List<KnownChannel> All() => [.. local.Keys.Union(remote.Keys).Select(Find).OfType<KnownChannel>()];
}
