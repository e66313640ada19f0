using Google.Protobuf;

namespace Framewatch.Node;

/// <summary>
/// The servers that a node was given and those that they have named. All its channels share it, so that hundreds do not
/// each wait on a server that is lost. The named ones are kept in the data folder, for a start while the given ones are down.
/// </summary>
internal sealed class KnownServers
{
    /// <summary>How long a server that did not answer is passed over.</summary>
    private static readonly TimeSpan Shunned = TimeSpan.FromSeconds(10);

    private readonly NodeSettings node;
    private readonly TimeProvider time;
    private readonly string? file;
    private readonly Lock gate = new();
    private readonly Dictionary<Uri, long> failedAt = [];
    private ServerAddress[] cluster = [];

    public KnownServers(NodeSettings node, TimeProvider time)
    {
        (this.node, this.time) = (node, time);
        file = node.Data is { } data && !node.Once ? Path.Combine(data, "servers") : null;
        try
        {
            // What other servers named does not hold for a node that has been pointed elsewhere, or pins another key.
            var saved = File.Exists(file) ? Redirect.Parser.ParseFrom(File.ReadAllBytes(file)) : null;
            cluster = saved?.Url == Given ? [.. saved.Servers.Where(server => Usable(server.Url) is not null)] : [];
        }
        catch (Exception error) when (Spool.IsFailure(error))
        {
            // The given servers will name them again.
        }
    }

    public ServerAccess Access =>
        node.Access with { Vouched = [.. Volatile.Read(ref cluster).Select(server => server.Fingerprint)] };

    private string Given => string.Join(' ', node.Servers.Select(server => $"{server}").Concat(node.Access.Fingerprints));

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
            var all = node.Servers.Concat(cluster.Select(server => Usable(server.Url)!)).Distinct().ToList();
            return all.FindAll(server => !IsShunned(server)) is [_, ..] hopeful ? hopeful : all;
        }
    }

    /// <summary>As the servers write their addresses.</summary>
    public List<string> Unreachable()
    {
        lock (gate)
        {
            return [.. cluster.Select(server => server.Url).Where(url => IsShunned(Usable(url)!))];
        }
    }

    public void NoteSilent(Uri server)
    {
        lock (gate)
        {
            failedAt[server] = time.GetTimestamp();
        }
    }

    public void NoteAnswer(Uri server)
    {
        lock (gate)
        {
            failedAt.Remove(server);
        }
    }

    /// <param name="servers">The whole cluster; empty if there is no news.</param>
    public void Learn(IEnumerable<ServerAddress> servers)
    {
        ServerAddress[] named = [.. servers.Where(server => Usable(server.Url) is not null).Take(LinkLimits.MaxServers)];
        lock (gate)
        {
            if (named.Length == 0 || named.SequenceEqual(cluster))
            {
                return;
            }

            cluster = named;
            foreach (var server in failedAt.Keys.Where(server => !IsShunned(server)).ToList())
            {
                failedAt.Remove(server);
            }

            Save();
        }
    }

    private bool IsShunned(Uri server) => failedAt.TryGetValue(server, out var at) && time.GetElapsedTime(at) < Shunned;

    private void Save()
    {
        try
        {
            if (file is not null)
            {
                File.WriteAllBytes($"{file}.new", new Redirect { Url = Given, Servers = { cluster } }.ToByteArray());
                File.Move($"{file}.new", file, overwrite: true);
            }
        }
        catch (Exception error) when (Spool.IsFailure(error))
        {
            // The spool reports a disk that cannot be written.
        }
    }
}
