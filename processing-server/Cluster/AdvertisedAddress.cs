using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Cluster;

/// <summary>Where nodes and other servers are told to find this one.</summary>
internal sealed class AdvertisedAddress(ServerSettings settings, ServerIdentity identity)
{
    /// <summary>For the other servers.</summary>
    public IPAddress Address { get; private set; } = IPAddress.Loopback;

    /// <summary>A server that listens on loopback behind a proxy can still be in a cluster, if it says where.</summary>
    public IPAddress Listening => settings.OnLoopback ? Address
        : Address.AddressFamily == AddressFamily.InterNetwork && settings.ListenAddress!.Equals(IPAddress.IPv6Any) ? IPAddress.Any
        : settings.ListenAddress!;

    /// <summary>For nodes; empty if only a proxy knows it, and then no node is sent here.</summary>
    public string Url => settings.NodeUrl.Length > 0 ? settings.NodeUrl.TrimEnd('/')
        : settings.Tls.Proxies.Count > 0 ? ""
        : settings.OnLoopback ? identity.GrpcAddress.GetLeftPart(UriPartial.Authority)
        : new UriBuilder(identity.GrpcAddress) { Host = Host }.Uri.GetLeftPart(UriPartial.Authority);

    private string Host => settings.Cluster.Advertise.Length > 0 ? settings.Cluster.Advertise : $"{Address}";

    /// <exception cref="ServerStartException">The host has no address, or the port is taken.</exception>
    public async Task OpenAsync(CancellationToken cancel)
    {
        if (settings.Database.Length == 0)
        {
            return;
        }

        var (advertise, listen) = (settings.Cluster.Advertise, settings.ListenAddress!);
        try
        {
            Address = advertise.Length > 0 ? await ResolveAsync(advertise, cancel)
                : listen.Equals(IPAddress.Any) || listen.Equals(IPAddress.IPv6Any) ? await TowardsDatabaseAsync(cancel)
                : listen;
        }
        catch (Exception error) when (error is SocketException or ArgumentException)
        {
            throw new ServerStartException($"cannot find this server's address: {error.Message}; set --advertise to it", error);
        }

        try
        {
            FreePort();
        }
        catch (SocketException error)
        {
            throw new ServerStartException(
                $"cannot listen on {Listening}, port {settings.Cluster.Port}: {error.Message}; check --cluster-port", error);
        }
    }

    /// <summary>Orleans takes no port 0, and would share a port that another silo has.</summary>
    public int FreePort()
    {
        using var trial = new Socket(Listening.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        trial.Bind(new IPEndPoint(Listening, settings.Cluster.Port));
        return ((IPEndPoint)trial.LocalEndPoint!).Port;
    }

    private static async Task<IPAddress> ResolveAsync(string host, CancellationToken cancel) =>
        (await Dns.GetHostAddressesAsync(host, cancel))
        .OrderBy(address => (IPAddress.IsLoopback(address), address.AddressFamily != AddressFamily.InterNetwork)).First();

    /// <summary>The network that joins the servers to their database most likely joins them to each other.</summary>
    private async Task<IPAddress> TowardsDatabaseAsync(CancellationToken cancel)
    {
        var host = PostgresEngine.Parse(settings.Database).Host!;
        host = host.Contains(',') && Uri.TryCreate($"postgres://{host.Split(',')[0]}", UriKind.Absolute, out var first)
            ? first.IdnHost
            : host;
        if (Uri.CheckHostName(host) != UriHostNameType.Unknown && await ResolveAsync(host, cancel) is var database
            && !IPAddress.IsLoopback(database)
            && (database.AddressFamily == AddressFamily.InterNetwork || settings.ListenAddress!.Equals(IPAddress.IPv6Any)))
        {
            // Connecting a datagram socket only looks the route up.
            using var route = new Socket(database.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
            await route.ConnectAsync(database, Npgsql.NpgsqlConnection.DefaultPort, cancel);
            return ((IPEndPoint)route.LocalEndPoint!).Address;
        }

        return NetworkInterface.GetAllNetworkInterfaces().Where(card => card.OperationalStatus != OperationalStatus.Down)
            .Select(card => card.GetIPProperties()).OrderBy(card => card.GatewayAddresses.Count == 0)
            .SelectMany(card => card.UnicastAddresses).Select(own => own.Address)
            .FirstOrDefault(own => own.AddressFamily == AddressFamily.InterNetwork && !IPAddress.IsLoopback(own))
            ?? IPAddress.Loopback;
    }
}
