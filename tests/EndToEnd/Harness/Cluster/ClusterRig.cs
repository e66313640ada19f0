using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Framewatch.Protos;
using Framewatch.Server;

namespace Framewatch.Harness;

/// <summary>A server of the rig. Nodes reach it only through its cable, and it has a certificate of its own.</summary>
internal sealed record Member(string Name, ChildProcess Process, Cable Cable, string Url, string Fingerprint, Api Api);

/// <summary>Real servers, nodes and a PostgreSQL, each a process on loopback.</summary>
internal sealed partial class ClusterRig(OwnPostgres postgres) : IAsyncDisposable
{
    private readonly List<ChildProcess> processes = [];
    private readonly List<IDisposable> parts = [];
    private readonly List<Member> members = [];
    private Database? database;

    public TempFolder Folder { get; } = new();

    public OwnPostgres Postgres => postgres;

    /// <summary>Whether nodes go through the cables, with TLS. A cable costs this process time for every byte.</summary>
    public bool HasCables { get; init; } = true;

    /// <summary>The servers that have not exited.</summary>
    public List<Member> Servers => members.FindAll(member => !member.Process.HasExited);

    /// <summary>The end of every process's log.</summary>
    public string Logs => string.Join(
        '\n', processes.Select(process => $"--- {process.Id}\n{string.Join('\n', process.Errors.Split('\n').TakeLast(40))}"));

    /// <param name="capacity">In megapixels a second; 0 to have it measured.</param>
    public async Task<Member> StartServerAsync(int capacity)
    {
        var (name, cable) = ($"server{members.Count + 1}", new Cable());
        var process = Keep(new ChildProcess(
            ChildProcess.Executable,
            ["server", "--data", Folder[name], "--http-port", "0", "--grpc-port", "0", .. HasCables ? ["--tls"] : (string[])[]],
            new Dictionary<string, string>
            {
                ["FRAMEWATCH_DATABASE"] = postgres.Connection,
                ["FRAMEWATCH_NAME"] = name,
                ["FRAMEWATCH_CAPACITY"] = $"{capacity}",
                ["FRAMEWATCH_NODE_URL"] = HasCables ? $"https://127.0.0.1:{cable.Port}" : "",
            }));
        await Wait.UntilAsync(() => Printed().Count(process.Output) == (HasCables ? 3 : 2) || process.HasExited);
        var words = Printed().Matches(process.Output).Select(word => word.Value).ToList();
        if (process.HasExited)
        {
            throw new InvalidOperationException($"The server did not start: {process.Errors}");
        }

        cable.TargetPort = new Uri(words[1]).Port;
        var api = new Api(new Uri(words[0]), new ServerAccess { Fingerprints = words[2..] });
        parts.AddRange(cable, api);
        members.Add(new Member(name, process, cable, HasCables ? $"https://127.0.0.1:{cable.Port}" : words[1], words[^1], api));
        return members[^1];
    }

    /// <summary>A node that is told of one server only. Started again under its name, it finds its spool.</summary>
    public ChildProcess StartNode(
        string name, Member server, LoopClip clip, IEnumerable<string> channels, string buffer = "", string spool = "") =>
        Keep(new ChildProcess(
            ChildProcess.Executable,
            [
                "node", "--name", name, "--data", Folder[name], "--server", server.Url,
                .. HasCables ? ["--fingerprint", server.Fingerprint] : (string[])[],
                .. channels.Select(channel => $"--channel={channel}={clip.Path}"),
            ],
            new Dictionary<string, string> { ["FRAMEWATCH_BUFFER"] = buffer, ["FRAMEWATCH_SPOOL"] = spool }));

    /// <summary>Waits until each of these servers hears all the others.</summary>
    public static Task JoinedAsync(IReadOnlyList<Member> servers) => Task.WhenAll(servers.Select(server => Wait.ForAsync(
        async () => await server.Api.GetAsync("servers"),
        list => list["items"]!.AsArray() is var all && all.Count == servers.Count
            && all.All(one => (int)one!["peers"]! == servers.Count - 1))));

    /// <summary>Waits until the channels, as this server shows them, are as wanted.</summary>
    public static async Task<JsonNode[]> ChannelsAsync(Member server, Func<JsonNode[], bool> wanted) =>
    [
        .. (await Wait.ForAsync(
            async () => (await server.Api.GetAsync("channels"))["items"]!.AsArray(),
            channels => wanted([.. channels.OfType<JsonNode>()]))).OfType<JsonNode>(),
    ];

    public async Task<Database> DatabaseAsync()
    {
        if (database is null)
        {
            parts.Add(database = new Database(new ServerSettings { Database = postgres.Connection }));
            await database.OpenAsync(default, besideServer: true);
        }

        return database;
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var process in processes)
        {
            await process.DisposeAsync();
        }

        parts.ForEach(part => part.Dispose());
        await postgres.DisposeAsync();
        Folder.Dispose();
    }

    [GeneratedRegex(@"(https?://|sha256:)\S+")]
    private static partial Regex Printed();

    private ChildProcess Keep(ChildProcess process)
    {
        processes.Add(process);
        return process;
    }
}
