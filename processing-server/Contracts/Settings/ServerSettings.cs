using System.Net;
using Framewatch.Protos;

namespace Framewatch.Server;

/// <summary>All that a server can be told. <c>server.yaml</c> explains each setting.</summary>
public sealed record ServerSettings
{
    public string Data { get; init; } = "framewatch-data";

    /// <summary>A PostgreSQL connection string or URL; empty for SQLite in the data folder.</summary>
    public string Database { get; init; } = "";

    public string Listen { get; init; } = "127.0.0.1";

    /// <summary>0 takes any free port.</summary>
    public int HttpPort { get; init; } = 7080;

    /// <summary>0 takes any free port.</summary>
    public int GrpcPort { get; init; } = 7081;

    /// <summary>Empty for the machine's name and the gRPC port.</summary>
    public string Name { get; init; } = "";

    /// <summary>Stripe workers; 0 for one on each core.</summary>
    public int Threads { get; init; }

    public LogLevel LogLevel { get; init; } = LogLevel.Information;

    /// <summary>The page's address as users type it; empty if requests themselves tell.</summary>
    public string PublicUrl { get; init; } = "";

    /// <summary>The gRPC address that "Add a node" gives; empty for the page's host with the gRPC port.</summary>
    public string NodeUrl { get; init; } = "";

    /// <summary>How long a sign-in with a password lasts.</summary>
    public TimeSpan SignInLasts { get; init; } = TimeSpan.FromDays(30);

    public ClusterSettings Cluster { get; init; } = new();

    public TlsSettings Tls { get; init; } = new();

    public OidcSettings Oidc { get; init; } = new();

    public LimitSettings Limits { get; init; } = new();

    public EvidenceSettings Evidence { get; init; } = new();

    public RetentionSettings Retention { get; init; } = new();

    public MosaicOutputSettings MosaicOutput { get; init; } = new();

    internal IPAddress? ListenAddress =>
        Listen == "localhost" ? IPAddress.Loopback : IPAddress.TryParse(Listen, out var address) ? address : null;

    internal bool OnLoopback => IPAddress.IsLoopback(ListenAddress!);

    internal bool UsesTls => Tls.Always || Tls.Certificate.Length > 0 || (!OnLoopback && Tls.Proxies.Count == 0);

    /// <summary>
    /// What is wrong with these settings, each with its remedy. <see cref="ServerSettingsFile"/> checks the ranges.
    /// </summary>
    public IReadOnlyList<string> Problems()
    {
        string?[] problems =
        [
            string.IsNullOrWhiteSpace(Data) ? "data is empty; name a folder" : null,
            ListenAddress is null ? $"listen is '{Listen}'; use an IP address, such as 127.0.0.1 or 0.0.0.0" : null,
            HttpPort is < 0 or > IPEndPoint.MaxPort || GrpcPort is < 0 or > IPEndPoint.MaxPort
                ? "ports run from 0 to 65535"
                : null,
            HttpPort != 0 && HttpPort == GrpcPort ? $"http_port and grpc_port are both {HttpPort}; give each its own" : null,
            Name.Length > 0 && LinkLimits.NameProblem(Name) is { } name ? $"name is wrong: {name}" : null,
            UrlProblem("public_url", PublicUrl),
            UrlProblem("node_url", NodeUrl),
            Cluster.Problem(this),
            Tls.Problem(),
            Oidc.Problem(),
        ];
        return [.. problems.OfType<string>()];
    }

    private static string? UrlProblem(string key, string url) => url.Length == 0
        || (Uri.TryCreate(url, UriKind.Absolute, out var parsed)
            && parsed is { Scheme: "https", PathAndQuery: "/", UserInfo: "" })
        ? null
        : $"{key} must be https:// and a host, with a port if need be and no path";
}

public sealed record LimitSettings
{
    /// <summary>Channels that may be sent to this server at once.</summary>
    public int Channels { get; init; } = 500;

    /// <summary>Open live sockets.</summary>
    public int Viewers { get; init; } = 100;

    /// <summary>On each port. The gRPC port takes one more for each channel.</summary>
    public int Connections { get; init; } = 2000;

    /// <summary>As <see cref="Connections"/>, from one address other than this machine's.</summary>
    public int ConnectionsPerAddress { get; init; } = 300;

    /// <summary>Attempts to sign in from one address.</summary>
    public int SignInsPerMinute { get; init; } = 30;

    /// <summary>API requests from one address; twice as many pass in a burst.</summary>
    public int RequestsPerSecond { get; init; } = 200;
}

/// <summary>How much preview is kept around the start of an alarm.</summary>
public sealed record EvidenceSettings
{
    public TimeSpan Before { get; init; } = TimeSpan.FromSeconds(3);

    public TimeSpan After { get; init; } = TimeSpan.FromSeconds(3);
}

public sealed record RetentionSettings
{
    private const long Gigabyte = 1_000_000_000;

    /// <summary>With less than this free on SQLite's disk, the oldest history goes early. 0 for never.</summary>
    public long KeepFree { get; init; } = Gigabyte;

    public RetentionRule Frames { get; init; } = new(TimeSpan.FromDays(7), 10 * Gigabyte);

    public RetentionRule Rollups { get; init; } = new(TimeSpan.FromDays(400), 5 * Gigabyte);

    public RetentionRule Transport { get; init; } = new(TimeSpan.FromDays(30), 2 * Gigabyte);

    public RetentionRule Evidence { get; init; } = new(TimeSpan.FromDays(30), 5 * Gigabyte);

    /// <summary>Also the age of gaps, events and capture runs.</summary>
    public TimeSpan Alarms { get; init; } = TimeSpan.FromDays(400);

    /// <summary>Also how long a token that has lapsed stays in the list.</summary>
    public TimeSpan Audit { get; init; } = TimeSpan.FromDays(400);
}

/// <summary>The oldest data goes when it is older than the age, or when all of it takes more than the bytes.</summary>
public sealed record RetentionRule(TimeSpan Age, long Bytes);
