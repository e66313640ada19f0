using Framewatch.Server.Model;
using Framewatch.Server.Pipeline;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Cluster;

/// <summary>What a server tells the others of itself each second.</summary>
/// <param name="View">As the API shows it.</param>
/// <param name="Load">For placement.</param>
/// <param name="Fingerprint">Of the certificate that nodes get from it; empty if it does no TLS itself.</param>
internal sealed record ServerReport(ServerView View, ServerLoad Load, string Fingerprint);

/// <summary>Describes this server as it is now.</summary>
internal sealed class LoadReporter(
    ServerSettings settings, MemberState member, AdvertisedAddress address, Capacity capacity, StreamSlots slots,
    ChannelRegistry registry, DatabaseHealth health)
{
    public ServerLoad Load() => new(
        member.Id, address.Url, capacity.PixelsPerSecond, settings.Limits.Channels, member.IsDraining,
        health.Problem is null, [.. slots.Senders().Select(LoadOf)]);

    private ChannelLoad LoadOf(Sender sender)
    {
        var hello = sender.Hello;
        var view = registry.FindLocal(hello.Channel)?.View is { Connected: true } live ? live : null;
        var busy = hello.Unpaced || view is null || view.BehindS > 0;
        return new ChannelLoad(
            hello.Channel, hello.RunId, view?.Epoch ?? 0, StreamCost.Of(hello, view?.Format), hello.Movable, busy,
            sender.Link.Reachable);
    }
}
