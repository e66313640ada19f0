namespace Framewatch.Server;

/// <summary>What a server tells the others of itself each second.</summary>
/// <param name="View">As the API shows it.</param>
/// <param name="Load">For placement.</param>
/// <param name="Fingerprint">Of the certificate that nodes get from it; empty if it does no TLS itself.</param>
internal sealed record ServerReport(ServerView View, ServerLoad Load, string Fingerprint);

/// <summary>Describes this server as it is now.</summary>
internal sealed class OwnReport(
    ServerSettings settings, OwnStanding standing, OwnAddress address, Capacity capacity, StreamSlots slots,
    ChannelDirectory directory, PatientWriter writer, Peers peers, TimeProvider time)
{
    /// <summary>A node that could not reach a server is sent there again after this, in case the way has been mended.</summary>
    private static readonly TimeSpan AvoidedFor = TimeSpan.FromMinutes(5);

    /// <summary>A node names a server for some seconds after it failed, so it may mean one that has since restarted.</summary>
    private static readonly TimeSpan Hearsay = TimeSpan.FromSeconds(15);

    public ServerLoad Load() => new(
        standing.Id, address.Url, capacity.PixelsPerSecond, settings.Limits.Channels, standing.IsDraining, !writer.Failing,
        [.. slots.Senders().Select(SeatOf)]);

    private Seat SeatOf(Sender sender)
    {
        var hello = sender.Hello;
        var view = directory.FindLocal(hello.Channel)?.View is { Connected: true } live ? live : null;
        var busy = hello.Unpaced || view is null || view.BehindS > 0;
        return new Seat(
            hello.Channel, hello.RunId, view?.Epoch ?? 0, sender.Cost(view?.Format), hello.Movable, busy, Avoids(sender));
    }

    private string[] Avoids(Sender sender) =>
        sender.Hello.Unreachable.Count == 0 || time.GetUtcNow() - sender.Since > AvoidedFor
            ? []
            :
            [
                .. sender.Hello.Unreachable.Except(
                    peers.Heard().Where(peer => peer.Since > sender.Since - Hearsay).Select(peer => peer.Report.Load.Url)),
            ];
}
