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

    public LimitSettings Limits { get; init; } = new();

    public EvidenceSettings Evidence { get; init; } = new();

    public RetentionSettings Retention { get; init; } = new();

    internal IPAddress? ListenAddress =>
        Listen == "localhost" ? IPAddress.Loopback : IPAddress.TryParse(Listen, out var address) ? address : null;

    /// <summary>Everything that is wrong with these settings, each with its remedy.</summary>
    public IReadOnlyList<string> Problems()
    {
        string?[] problems =
        [
            string.IsNullOrWhiteSpace(Data) ? "data is empty; name a folder" : null,
            ListenAddress is null ? $"listen is '{Listen}'; use an IP address, such as 127.0.0.1 or 0.0.0.0" : null,
            Within("http_port", HttpPort, 0, IPEndPoint.MaxPort),
            Within("grpc_port", GrpcPort, 0, IPEndPoint.MaxPort),
            HttpPort != 0 && HttpPort == GrpcPort ? $"http_port and grpc_port are both {HttpPort}; give each its own" : null,
            Name.Length > 0 && LinkLimits.NameProblem(Name) is { } name ? $"name is wrong: {name}" : null,
            Within("threads", Threads, 0, StripePool.MaxThreads),
            Within("limits.channels", Limits.Channels, 1, 100_000),
            Within("limits.viewers", Limits.Viewers, 1, 100_000),
            Within("limits.requests_per_second", Limits.RequestsPerSecond, 1, 1_000_000),
            Within("evidence.seconds_before", Evidence.SecondsBefore, 0, 30),
            Within("evidence.seconds_after", Evidence.SecondsAfter, 0, 30),
            .. Retention.Frames.Problems("retention.frames"),
            .. Retention.Rollups.Problems("retention.rollups"),
            .. Retention.Evidence.Problems("retention.evidence"),
            Within("retention.alarm_days", Retention.AlarmDays, RetentionRule.Least, RetentionRule.MostDays),
        ];
        return [.. problems.OfType<string>()];
    }

    internal static string? Within(string key, double value, double least, double most) =>
        value >= least && value <= most ? null : $"{key} is {value}; use a number from {least} to {most}";
}

public sealed record LimitSettings
{
    /// <summary>Channels that may be sent to this server at once.</summary>
    public int Channels { get; init; } = 500;

    /// <summary>Open live sockets.</summary>
    public int Viewers { get; init; } = 100;

    /// <summary>API requests from one address; twice as many pass in a burst.</summary>
    public int RequestsPerSecond { get; init; } = 200;
}

/// <summary>How much preview is kept around the start of an alarm.</summary>
public sealed record EvidenceSettings
{
    public double SecondsBefore { get; init; } = 3;

    public double SecondsAfter { get; init; } = 3;
}

public sealed record RetentionSettings
{
    public RetentionRule Frames { get; init; } = new() { Days = 7, Gigabytes = 10 };

    public RetentionRule Rollups { get; init; } = new() { Days = 400, Gigabytes = 5 };

    public RetentionRule Evidence { get; init; } = new() { Days = 30, Gigabytes = 5 };

    /// <summary>Also the age of gaps, events and capture runs.</summary>
    public double AlarmDays { get; init; } = 400;
}

/// <summary>The oldest data goes when it is older than the age, or when all of it is larger than the size.</summary>
public sealed record RetentionRule
{
    internal const double Least = 0.001;
    internal const double MostDays = 36_500;

    public double Days { get; init; }

    public double Gigabytes { get; init; }

    internal string?[] Problems(string key) =>
    [
        ServerSettings.Within($"{key}.days", Days, Least, MostDays),
        ServerSettings.Within($"{key}.gigabytes", Gigabytes, Least, 1_000_000),
    ];
}
