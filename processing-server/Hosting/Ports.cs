using Framewatch.Protos;
using Framewatch.Server.Model;
using Framewatch.Server.Pipeline;
using Framewatch.Server.Web;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace Framewatch.Server;

/// <summary>Sets up the two ports, with their limits and TLS.</summary>
internal sealed class Ports(ServerSettings settings, ServerIdentity identity)
{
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
        kestrel.Listen(settings.ListenAddress!, settings.HttpPort, http =>
        {
            Configure(http, HttpProtocols.Http1);
            identity.HttpEndPoint = () => http.IPEndPoint!;
        });
        kestrel.Listen(settings.ListenAddress!, settings.GrpcPort, grpc =>
        {
            Configure(grpc, HttpProtocols.Http2);
            identity.GrpcEndPoint = () => grpc.IPEndPoint!;
        });
    }

    private void Configure(ListenOptions port, HttpProtocols protocols)
    {
        // All come from the proxy, if there is one. A node has a connection for each of its channels.
        var limits = settings.Limits;
        var forChannels = protocols == HttpProtocols.Http2 ? limits.Channels : 0;
        var fromOne = settings.Tls.Proxies.Count > 0 ? limits.Connections : limits.ConnectionsPerAddress;
        port.Protocols = protocols;
        var time = port.ApplicationServices.GetRequiredService<TimeProvider>();
        port.Use(new ConnectionLimit(limits.Connections + forChannels, fromOne + forChannels, time).Around);
        if (settings.UsesTls)
        {
            port.UseTls();
        }
    }
}
