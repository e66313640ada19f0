using System.Net;
using Framewatch.Settings;

namespace Framewatch.Server;

/// <summary>How a server takes part in the cluster that the servers of one PostgreSQL database form.</summary>
public sealed record ClusterSettings
{
    /// <summary>The host at which nodes and other servers reach this one; empty to work it out.</summary>
    public string Advertise { get; init; } = "";

    /// <summary>For the other servers; 0 takes any free port.</summary>
    public int Port { get; init; }

    /// <summary>Millions of pixels a second that this server takes on; 0 to measure it.</summary>
    public int Capacity { get; init; }

    internal static ClusterSettings Read(Section file) => new()
    {
        Advertise = file.Text("advertise") ?? "",
        Port = file.WholeNumber("cluster_port", 0, IPEndPoint.MaxPort) ?? 0,
        Capacity = file.WholeNumber("capacity", 0, int.MaxValue) ?? 0,
    };

    internal string? Problem(ServerSettings server) =>
        Port is < 0 or > IPEndPoint.MaxPort ? "ports run from 0 to 65535"
        : Port != 0 && (Port == server.HttpPort || Port == server.GrpcPort) ? $"cluster_port {Port} is another port's too"
        : Capacity is < 0 or > 1_000_000 ? $"capacity is {Capacity}; give it in millions of pixels a second, such as 400"
        : Advertise.Length > 0 && Uri.CheckHostName(Advertise) == UriHostNameType.Unknown
            ? $"advertise is '{Advertise}'; give a host name or an IP address, with no scheme or port"
        : null;
}
