using System.Collections.Concurrent;
using Framewatch.Protos;
using Framewatch.Server.Model;
using Framewatch.Server.Pipeline;

namespace Framewatch.Server.Cluster;

/// <summary>The other servers that Orleans holds to be alive.</summary>
internal sealed partial class Peers(
    ChannelRegistry registry, ChannelMirror mirror, ChannelEvents events, AdvertisedAddress address,
    ServerCertificate certificate, IHostApplicationLifetime lifetime, TimeProvider time, ILogger<Peers> log)
{
    private readonly ConcurrentDictionary<SiloAddress, Peer> members = new();
    private readonly ConcurrentDictionary<string, DateTimeOffset> lost = new(StringComparer.Ordinal);
    private readonly Lock listing = new();

    public bool HasHadPeers { get; private set; }

    /// <summary>
    /// For nodes: the same list until it changes. A server that is alone names none, so that a node keeps those that it knows.
    /// </summary>
    public IReadOnlyList<ServerAddress> Addresses { get; private set; } = [];

    /// <summary>Those that have reported in the last few seconds.</summary>
    public List<Peer> Heard() => [.. members.Select(member => member.Value).Where(peer => peer.IsHeard)];

    /// <summary>Whether that life of the server has stopped answering, whatever it last wrote in the database.</summary>
    public bool IsLost(ServerView server) => lost.GetValueOrDefault(server.Name) == server.StartedAt;

    /// <summary>Follows each member of the silo's cluster, until it is cancelled.</summary>
    public async Task FollowAsync(IServiceProvider silo, CancellationToken cancel)
    {
        var (self, client) = (silo.GetRequiredService<ILocalSiloDetails>().SiloAddress, silo.GetRequiredService<PeerClient>());
        var following = new Dictionary<SiloAddress, (CancellationTokenSource Stop, Task Done)>();
        try
        {
            await foreach (var view in silo.GetRequiredService<IClusterMembershipService>().MembershipUpdates
                .WithCancellation(cancel))
            {
                var alive = view.Members.Where(member => member.Value.Status == SiloStatus.Active && !member.Key.Equals(self))
                    .Select(member => member.Key).ToList();
                await DropAsync([.. following.Keys.Except(alive)]);
                foreach (var member in alive.Except(following.Keys))
                {
                    var peer = new Peer(client.At(member), registry, mirror, events, time, log);
                    members[member] = peer;
                    var stop = new CancellationTokenSource();
                    following[member] = (stop, Task.Run(() => peer.FollowAsync(Relist, Lose, stop.Token), default));
                    HasHadPeers = true;
                }
            }
        }
        finally
        {
            await DropAsync([.. following.Keys]);
        }

        async Task DropAsync(List<SiloAddress> gone)
        {
            foreach (var member in gone)
            {
                following.Remove(member, out var loop);
                members.TryRemove(member, out _);
                await loop.Stop.CancelAsync();
                await loop.Done.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                loop.Stop.Dispose();
            }
        }
    }

    private void Relist()
    {
        lock (listing)
        {
            var others = Heard();
            var servers = others
                .Select(peer => new ServerAddress { Url = peer.Report.Load.Url, Fingerprint = peer.Report.Fingerprint })
                .Append(new ServerAddress { Url = address.Url, Fingerprint = certificate.Fingerprint ?? "" })
                .Where(server => server.Url.Length > 0).OrderBy(server => server.Url, StringComparer.Ordinal)
                .Take(LinkLimits.MaxServers).ToList();
            Addresses = others.Count == 0 ? [] : servers.SequenceEqual(Addresses) ? Addresses : servers;
        }
    }

    private void Lose(ServerView server)
    {
        Relist();
        lost[server.Name] = server.StartedAt;
        if (!lifetime.ApplicationStopping.IsCancellationRequested)
        {
            LogLost(server.Draining ? LogLevel.Information : LogLevel.Warning, server.Name);
        }
    }

    [LoggerMessage(Message = "The server '{Name}' has left the cluster, or does not answer")]
    private partial void LogLost(LogLevel level, string name);
}
