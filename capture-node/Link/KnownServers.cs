using Framewatch.Settings;
using Google.Protobuf;

namespace Framewatch.Node;

/// <summary>
/// The servers that a node was given and those that they have named. All its channels share it, so that hundreds do not
/// each wait on a server that is lost. The named ones are kept in the data folder, for a start while the given ones are down.
/// </summary>
internal sealed class KnownServers
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan ProbeInterval = TimeSpan.FromSeconds(3);

    private readonly NodeSettings node;
    private readonly TimeProvider time;
    private readonly string? file;
    private readonly Lock gate = new();
    private readonly Dictionary<Uri, bool> answers = [];
    private List<(ServerAddress Named, Uri Server)> cluster = [];

    public KnownServers(NodeSettings node, TimeProvider time)
    {
        this.node = node;
        this.time = time;
        file = node.Data is { } data && !node.Once ? Path.Combine(data, "servers") : null;
        try
        {
            // The saved list is used only if the node still has the servers and fingerprints that it had then.
            var saved = File.Exists(file) ? Redirect.Parser.ParseFrom(File.ReadAllBytes(file)) : null;
            cluster = saved?.Url == ConfiguredKey ? KeepUsable(saved.Servers) : [];
        }
        catch (Exception error) when (Spool.IsFailure(error))
        {
            // The given servers will name them again.
        }
    }

    public ServerAccess Access =>
        node.Access with { Vouched = [.. Volatile.Read(ref cluster).Select(known => known.Named.Fingerprint)] };

    private string ConfiguredKey => string.Join(' ', node.Servers.Select(server => $"{server}").Concat(node.Access.Fingerprints));

    /// <summary>Null unless the token and the pictures are as safe there as with the servers that were given.</summary>
    public Uri? Usable(string url) => NodeSettings.ParseServer(url) is { } server && node.Access.Problem(server) is null
        && (server.Scheme == Uri.UriSchemeHttps || node.Servers.Any(given => given.Scheme == Uri.UriSchemeHttp))
        ? server
        : null;

    /// <summary>Those that are worth a try, the given ones first; all of them if none is.</summary>
    public List<Uri> Candidates()
    {
        lock (gate)
        {
            return All().FindAll(server => answers.GetValueOrDefault(server, true)) is [_, ..] promising ? promising : All();
        }
    }

    /// <summary>The cluster's servers that answered their last try, or that did not, as they write their addresses.</summary>
    public List<string> ClusterUrls(bool answered)
    {
        lock (gate)
        {
            return
            [
                .. cluster.Where(known => answers.TryGetValue(known.Server, out var did) && did == answered)
                    .Select(known => known.Named.Url),
            ];
        }
    }

    public void Note(Uri server, bool answered)
    {
        lock (gate)
        {
            answers[server] = answered;
        }
    }

    /// <param name="servers">The whole cluster; empty if it has not changed.</param>
    public void Learn(IEnumerable<ServerAddress> servers)
    {
        var named = KeepUsable(servers);
        lock (gate)
        {
            if (named.Count > 0 && !named.SequenceEqual(cluster))
            {
                cluster = named;
                answers.Keys.Except(All()).ToList().ForEach(gone => answers.Remove(gone));
                Save();
            }
        }
    }

    /// <summary>
    /// Keeps trying the servers that are not known to answer. A channel is then never moved to one that the node cannot
    /// reach, as behind NAT, and one that comes back is used again. Ends when it is cancelled.
    /// </summary>
    public async Task WatchAsync(CancellationToken cancel)
    {
        var probes = new Dictionary<Uri, Task>();
        while (true)
        {
            probes = probes.Where(probe => !probe.Value.IsCompleted).ToDictionary();
            foreach (var server in ToProbe().Except(probes.Keys).ToList())
            {
                probes[server] = ProbeAsync(server, cancel);
            }

            await Task.Delay(PollInterval, time, cancel);
        }
    }

    private async Task ProbeAsync(Uri server, CancellationToken cancel)
    {
        Note(server, await ServerProbe.AnswersAsync(server, Access, time, cancel));
        await Task.Delay(ProbeInterval, time, cancel);
    }

    /// <summary>With only one server, the channels' own tries are enough.</summary>
    private List<Uri> ToProbe()
    {
        lock (gate)
        {
            return All() is [_, _, ..] all ? all.FindAll(server => !answers.GetValueOrDefault(server)) : [];
        }
    }

    private List<Uri> All() => [.. node.Servers.Concat(cluster.Select(known => known.Server)).Distinct()];

    private List<(ServerAddress, Uri)> KeepUsable(IEnumerable<ServerAddress> servers) =>
    [
        .. servers.Take(LinkLimits.MaxServers).Select(named => (named, Server: Usable(named.Url)!))
            .Where(known => known.Server is not null),
    ];

    private void Save()
    {
        try
        {
            if (file is not null)
            {
                var saved = new Redirect { Url = ConfiguredKey, Servers = { cluster.Select(known => known.Named) } };
                PrivateFiles.Write(file, saved.ToByteArray());
            }
        }
        catch (Exception error) when (Spool.IsFailure(error))
        {
            // The spool reports a disk that cannot be written.
        }
    }
}
