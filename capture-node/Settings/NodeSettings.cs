using Framewatch.Media;

namespace Framewatch.Node;

/// <summary>A channel's name on the server, and where its pictures come from.</summary>
public sealed record ChannelSettings(string Name, MediaInput Input)
{
    /// <summary>It is decoded all the time, beside the round robin.</summary>
    public bool Always { get; init; }
}

/// <summary>All that a node can be told. <c>node.yaml</c> explains each setting.</summary>
public sealed record NodeSettings
{
    public const int MaxChannels = 1000;

    /// <summary>A bare number means bytes, so this refuses "spool: 10".</summary>
    public const long MinSpoolBytes = 1_000_000;

    internal const int DefaultPort = 7081;

    /// <summary>The servers' gRPC addresses, tried in turn.</summary>
    public IReadOnlyList<Uri> Servers { get; init; } = [];

    public ServerAccess Access { get; init; } = new();

    public IReadOnlyList<ChannelSettings> Channels { get; init; } = [];

    public string Name { get; init; } = Environment.MachineName;

    /// <summary>How much of each channel's packed frames may await acknowledgement in memory.</summary>
    public long BufferBytes { get; init; } = 192 << 20;

    /// <summary>The folder for the spool; null for none.</summary>
    public string? Data { get; init; }

    /// <summary>How much all channels together may have in the spool.</summary>
    public long SpoolBytes { get; init; } = 10_000_000_000;

    /// <summary>Where to join multicast groups, for the channels that do not say.</summary>
    public string? Interface { get; init; }

    /// <summary>Verifies the certificate of every channel's HTTPS server, those from lists included.</summary>
    public bool VerifyTls { get; init; }

    public RoundRobinSettings RoundRobin { get; init; } = new();

    /// <summary>Sends each input once, as fast as the server takes it, and drops nothing.</summary>
    public bool Once { get; init; }

    /// <summary>Takes a URL, or just the host, which means TLS unless it is this machine. Null if it is neither.</summary>
    public static Uri? ParseServer(string text)
    {
        var hasScheme = text.Contains("://", StringComparison.Ordinal);
        if (!Uri.TryCreate(hasScheme ? text : $"http://{text}", UriKind.Absolute, out var uri)
            || uri is not { Scheme: "http" or "https", PathAndQuery: "/", UserInfo: "" })
        {
            return null;
        }

        var hasPort = hasScheme || text.TrimEnd('/').EndsWith($":{uri.Port}", StringComparison.Ordinal);
        var scheme = hasScheme || uri.IsLoopback ? uri.Scheme : Uri.UriSchemeHttps;
        return new UriBuilder(uri) { Scheme = scheme, Port = hasPort ? uri.Port : DefaultPort }.Uri;
    }

    /// <summary>Everything that is wrong with these settings, each with its remedy.</summary>
    public IReadOnlyList<string> Problems() => Servers.Count == 0
        ? [$"no server is named; add --server https://HOST:{DefaultPort}", .. ProblemsBeforeConnecting()]
        : ProblemsBeforeConnecting();

    /// <summary>The same, but no server need be named yet.</summary>
    public IReadOnlyList<string> ProblemsBeforeConnecting()
    {
        string?[] problems =
        [
            .. Servers.Select(Access.Problem).Distinct(),
            Channels.Count == 0 ? "no channel is named; add --channel NAME=INPUT" : null,
            Channels.Count > MaxChannels ? $"{Channels.Count} channels are too many; a node takes {MaxChannels}" : null,
            SpoolBytes < MinSpoolBytes ? "the spool must be 1MB or more; write its size with a unit, such as 20GB" : null,
            Once && RoundRobin.Group > 0 ? "--once sends every frame, so it cannot go with a round robin" : null,
            .. Channels.Where(channel => Multiplex.Carries(channel.Input)).Select(channel =>
                Multiplex.Problem(channel.Input) is { } problem ? $"the input of '{channel.Name}' is wrong: {problem}" : null),
            LinkLimits.NameProblem(Name) is { } name ? $"the node's name is wrong: {name}" : null,
            .. Channels.Select((channel, index) =>
                LinkLimits.NameProblem(channel.Name) is { } problem ? $"channel {index + 1} is wrongly named: {problem}" : null),
            .. Channels.CountBy(channel => channel.Name).Where(named => named.Value > 1)
                .Select(named => $"{named.Value} channels are named '{named.Key}'; give each its own name"),
        ];
        return [.. problems.OfType<string>()];
    }
}
