using Framewatch.Server.Cluster;
using Framewatch.Server.Model;

namespace Framewatch.Server.Web;

/// <summary>What a node needs besides its token.</summary>
/// <param name="Url">The gRPC address, as the caller reaches this machine.</param>
/// <param name="Fingerprint">Null when this server does no TLS itself.</param>
/// <param name="Trusted">A known authority issued the certificate, so a node can do without the fingerprint.</param>
/// <param name="LoopbackOnly">Only a node on the server's own machine can connect.</param>
internal sealed record NodeAddress(string Url, string? Fingerprint, bool Trusted, bool LoopbackOnly)
{
    public static NodeAddress Describe(
        HttpRequest request, ServerSettings settings, ServerIdentity identity, ServerCertificate certificate)
    {
        var host = settings.PublicUrl.Length > 0 ? new Uri(settings.PublicUrl).Host : request.Host.Host;
        var loopbackOnly = settings.OnLoopback && settings.Tls.Proxies.Count == 0;

        // An admin who looks at the page on the server itself still wants a line for another machine.
        if (!loopbackOnly && new UriBuilder(request.Scheme, host).Uri.IsLoopback)
        {
            host = System.Net.Dns.GetHostName();
        }

        var scheme = settings.Tls.Proxies.Count > 0 ? Uri.UriSchemeHttps : identity.GrpcAddress.Scheme;
        var url = settings.NodeUrl.Length > 0 ? settings.NodeUrl
            : loopbackOnly ? identity.GrpcAddress.GetLeftPart(UriPartial.Authority)
            : $"{scheme}://{host}:{identity.GrpcAddress.Port}";
        return new NodeAddress(url, certificate.Fingerprint, certificate.IsTrustedFor(new Uri(url).IdnHost), loopbackOnly);
    }
}
