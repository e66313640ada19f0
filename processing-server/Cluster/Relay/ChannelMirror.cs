using Framewatch.Server.Model;
using Framewatch.Server.Pipeline;

namespace Framewatch.Server.Cluster;

/// <summary>Keeps the registry's view of other servers' channels in step with what those servers report.</summary>
internal sealed class ChannelMirror(ChannelRegistry registry, ChannelEvents events, TimeProvider time)
{
    /// <summary>Takes in another server's view of a channel, unless a later owner is known.</summary>
    public void Update(ChannelView view, Peer from)
    {
        lock (registry.OwnershipLock)
        {
            var shown = registry.Find(view.Name);
            var hasChanged = view.Connected;
            if (shown is RemoteChannel mirror && mirror.Owner == from && !mirror.View.IsLaterThan(view))
            {
                hasChanged = mirror.Follow(view);
            }
            else if (shown is null || view.IsLaterThan(shown.View) || IsHeardAgain(shown, view))
            {
                registry.AddRemote(new RemoteChannel(view, from, time));
                hasChanged |= shown is not null;
            }
            else
            {
                // It comes from an earlier owner, or from a server that only changed what is stored.
                hasChanged = !view.Connected && !shown.View.Connected && !shown.View.IsLaterThan(view);
            }

            if (hasChanged)
            {
                events.Relay(view);
            }
        }
    }

    /// <summary>Nothing more is known of a server's channels.</summary>
    public void Abandon(Peer server, string reason)
    {
        var mirrors = registry.Remote.OfType<RemoteChannel>();
        foreach (var mirror in mirrors.Where(mirror => mirror.Owner == server && mirror.View.Connected))
        {
            Update(mirror.View.Disconnected(reason, time.GetUtcNow()), server);
        }
    }

    /// <summary>A server that was evicted and has joined again is a new peer with the same channels.</summary>
    private static bool IsHeardAgain(KnownChannel shown, ChannelView view) =>
        shown is RemoteChannel { Owner.IsHeard: false } && !shown.View.IsLaterThan(view);
}
