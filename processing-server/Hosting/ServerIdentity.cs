using System.Net;
using Framewatch.Protos;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace Framewatch.Server;

/// <summary>This server's name and listening ports. A port asked for as 0 is known once it is bound.</summary>
internal sealed class ServerIdentity(ServerSettings settings, TimeProvider time)
{
    private ListenOptions? http;
    private ListenOptions? grpc;

    public static string Version { get; } = typeof(ServerIdentity).Assembly.GetName().Version!.ToString(3);

    public DateTimeOffset StartedAt { get; } = time.GetUtcNow();

    public bool IsListening { get; set; }

    public string Name => settings.Name.Length > 0 ? settings.Name : $"{Environment.MachineName}:{GrpcAddress.Port}";

    public Uri HttpAddress => AddressOf(http!.IPEndPoint!);

    public Uri GrpcAddress => AddressOf(grpc!.IPEndPoint!);

    public void Listen(KestrelServerOptions kestrel)
    {
        kestrel.AddServerHeader = false;
        kestrel.Limits.MaxRequestBodySize = ApiLimits.MaxBodyBytes;

        // Channels may share a connection, whose window must outlast several streams that are not being read.
        kestrel.Limits.Http2.InitialStreamWindowSize = SendCredit.MostBytes;
        kestrel.Limits.Http2.InitialConnectionWindowSize = 2 * LinkLimits.MaxMessageBytes;
        kestrel.Limits.Http2.MaxStreamsPerConnection = settings.Limits.Channels + 100;

        // A client that opens a connection and says nothing must not keep its place for long.
        kestrel.Limits.RequestHeadersTimeout = TimeSpan.FromSeconds(20);

        // Without TLS a port cannot negotiate its protocol, so each has one.
        kestrel.Listen(settings.ListenAddress!, settings.HttpPort, port => Guard(http = port, HttpProtocols.Http1));
        kestrel.Listen(settings.ListenAddress!, settings.GrpcPort, port => Guard(grpc = port, HttpProtocols.Http2));
    }

    private void Guard(ListenOptions port, HttpProtocols protocols)
    {
        // All come from the proxy, if there is one. A node has a connection for each of its channels.
        var limits = settings.Limits;
        var forChannels = protocols == HttpProtocols.Http2 ? limits.Channels : 0;
        var fromOne = settings.Tls.Proxies.Count > 0 ? limits.Connections : limits.ConnectionsPerAddress;
        port.Protocols = protocols;
        port.Use(new ConnectionLimit(limits.Connections + forChannels, fromOne + forChannels).Around);
        if (settings.UsesTls)
        {
            port.UseTls();
        }
    }

    private Uri AddressOf(IPEndPoint bound)
    {
        var any = bound.Address.Equals(IPAddress.Any) || bound.Address.Equals(IPAddress.IPv6Any);
        var scheme = settings.UsesTls ? Uri.UriSchemeHttps : Uri.UriSchemeHttp;
        return new Uri($"{scheme}://{(any ? new IPEndPoint(IPAddress.Loopback, bound.Port) : bound)}");
    }
}
