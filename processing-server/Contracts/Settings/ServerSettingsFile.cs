using System.Net;
using Framewatch.Settings;

namespace Framewatch.Server;

/// <summary>Reads <c>server.yaml</c> and the <c>FRAMEWATCH_</c> variables that override it.</summary>
public static class ServerSettingsFile
{
    internal static readonly TimeSpan ShortestSignIn = TimeSpan.FromMinutes(5);

    private static readonly TimeSpan LongestClipSide = TimeSpan.FromSeconds(30);

    // A bare number is seconds or bytes. These floors refuse "age: 7" and "size: 10", which would delete everything.
    private static readonly TimeSpan LeastAge = TimeSpan.FromHours(1);
    private const long LeastBytes = 10_000_000;

    /// <param name="path">Null when there is no file.</param>
    /// <param name="variables">Such as <see cref="YamlSettings.ProcessVariables"/>.</param>
    /// <exception cref="SettingsException">With every problem, and its line.</exception>
    public static ServerSettings Read(string? path, IReadOnlyDictionary<string, string>? variables = null) =>
        path is null
            ? YamlSettings.Read("", Map, variables)
            : UserFile.Read(path, text => YamlSettings.Read(text, Map, variables));

    private static ServerSettings Map(Section file)
    {
        var usual = new ServerSettings();
        var limits = file.Child("limits");
        var evidence = file.Child("evidence");
        var retention = file.Child("retention");
        return new ServerSettings
        {
            Data = file.Text("data") ?? usual.Data,
            Database = file.Text("database") ?? usual.Database,
            Listen = file.Text("listen") ?? usual.Listen,
            HttpPort = file.WholeNumber("http_port", 0, IPEndPoint.MaxPort) ?? usual.HttpPort,
            GrpcPort = file.WholeNumber("grpc_port", 0, IPEndPoint.MaxPort) ?? usual.GrpcPort,
            Name = file.Text("name") ?? usual.Name,
            Threads = file.WholeNumber("threads", 0, StripePool.MaxThreads) ?? usual.Threads,
            LogLevel = file.Choice("log_level", "debug", "information", "warning", "error") is { } level
                ? Enum.Parse<LogLevel>(level, ignoreCase: true)
                : usual.LogLevel,
            PublicUrl = file.Text("public_url") ?? usual.PublicUrl,
            NodeUrl = file.Text("node_url") ?? usual.NodeUrl,
            SignInLasts = file.Duration("sign_in_lasts", ShortestSignIn) ?? usual.SignInLasts,
            Cluster = ClusterSettings.Read(file),
            Tls = TlsSettings.Read(file.Child("tls")),
            Oidc = OidcSettings.Read(file.Child("oidc")),
            Limits = new LimitSettings
            {
                Channels = limits.WholeNumber("channels", 1, 100_000) ?? usual.Limits.Channels,
                Viewers = limits.WholeNumber("viewers", 1, 100_000) ?? usual.Limits.Viewers,
                Connections = limits.WholeNumber("connections", 1, 1_000_000) ?? usual.Limits.Connections,
                ConnectionsPerAddress =
                    limits.WholeNumber("connections_per_address", 1, 1_000_000) ?? usual.Limits.ConnectionsPerAddress,
                SignInsPerMinute = limits.WholeNumber("sign_ins_per_minute", 1, 10_000) ?? usual.Limits.SignInsPerMinute,
                RequestsPerSecond = limits.WholeNumber("requests_per_second", 1, 1_000_000) ?? usual.Limits.RequestsPerSecond,
            },
            Evidence = new EvidenceSettings
            {
                Before = evidence.Duration("before", max: LongestClipSide) ?? usual.Evidence.Before,
                After = evidence.Duration("after", max: LongestClipSide) ?? usual.Evidence.After,
            },
            MosaicOutput = MosaicOutputSettings.Read(file.Child("mosaic_output")),
            Retention = new RetentionSettings
            {
                KeepFree = retention.Size("keep_free", 0) ?? usual.Retention.KeepFree,
                Frames = Rule(retention.Child("frames"), usual.Retention.Frames),
                Rollups = Rule(retention.Child("rollups"), usual.Retention.Rollups),
                Transport = Rule(retention.Child("transport"), usual.Retention.Transport),
                Evidence = Rule(retention.Child("evidence"), usual.Retention.Evidence),
                Alarms = retention.Child("alarms").Duration("age", LeastAge) ?? usual.Retention.Alarms,
                Audit = retention.Child("audit").Duration("age", LeastAge) ?? usual.Retention.Audit,
            },
        };
    }

    private static RetentionRule Rule(Section rule, RetentionRule usual) =>
        new(rule.Duration("age", LeastAge) ?? usual.Age, rule.Size("size", LeastBytes) ?? usual.Bytes);
}
