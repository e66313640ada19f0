using System.Net;
using Framewatch.Server.Features;
using Framewatch.Server.Model;

namespace Framewatch.Server.Web;

/// <summary>
/// Runs before authentication: adds the security headers, and refuses a request from a wrong proxy, host or origin.
/// </summary>
internal sealed class RequestFilter(RequestDelegate next, ServerSettings settings, Credentials credentials)
{
    private const string ContentPolicy =
        "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

    private readonly IPNetwork[] proxies = [.. settings.Tls.Proxies.Select(text => TlsSettings.ParseNetwork(text)!.Value)];
    private readonly Uri? publicUrl = settings.PublicUrl.Length > 0 ? new Uri(settings.PublicUrl) : null;

    /// <summary>
    /// The address by which limits count. An IPv6 client can use any address of its /64, so only that prefix is kept.
    /// </summary>
    public static IPAddress Client(IPAddress address) =>
        Actor.Plain(address) is var plain && plain.GetAddressBytes() is { Length: 16 } bytes && !IPAddress.IsLoopback(plain)
            ? new IPAddress([.. bytes[..8], .. new byte[8]])
            : plain;

    public Task InvokeAsync(HttpContext context)
    {
        context.Response.OnStarting(AddHeaders, context.Response);
        if (context.Features.Get<ConnectionLimit.Excess>() is { } excess)
        {
            context.Response.Headers.RetryAfter = "1";
            return Denial.WriteAsync(context, StatusCodes.Status429TooManyRequests, excess.Detail);
        }

        var request = context.Request;
        if (proxies.Length > 0 && !TakeFromProxy(context) && request.Path.Value is not ("/healthz" or "/readyz"))
        {
            return Denial.WriteAsync(
                context, StatusCodes.Status403Forbidden, "This server takes requests only through its TLS proxy (tls.proxies).");
        }

        // A site can point a name of its own at this machine. TLS with sign-in defeats that, whatever the name.
        if (!(credentials.Secured && (request.IsHttps || proxies.Length > 0)) && !IsOwnHost(request.Host.Host))
        {
            return Denial.WriteAsync(
                context, StatusCodes.Status403Forbidden, "The Host header names another machine; call this server as localhost.");
        }

        return request.Headers.Origin.Count > 0 && !IsOwnOrigin(request)
            ? Denial.WriteAsync(
                context,
                StatusCodes.Status403Forbidden,
                "The Origin header names another site. If a proxy changes the Host header, set public_url.")
            : next(context);
    }

    private static Task AddHeaders(object state)
    {
        var response = (HttpResponse)state;
        if (!Denial.IsGrpc(response.HttpContext.Request))
        {
            var headers = response.Headers;
            headers.XContentTypeOptions = "nosniff";
            headers.XFrameOptions = "DENY";
            headers["Referrer-Policy"] = headers["Cross-Origin-Resource-Policy"] = "same-origin";
            headers["Cross-Origin-Opener-Policy"] = "same-origin";

            // A route may set its own of these two.
            headers.TryAdd("Content-Security-Policy", ContentPolicy);
            headers.TryAdd("Cache-Control", "no-store");
        }

        return Task.CompletedTask;
    }

    /// <summary>Makes a request from the proxy look as its client sent it. False if it came past the proxy.</summary>
    private bool TakeFromProxy(HttpContext context)
    {
        var peer = Actor.Plain(context.Connection.RemoteIpAddress!);
        if (!proxies.Any(network => network.Contains(peer)))
        {
            return IPAddress.IsLoopback(peer);
        }

        // The proxy appends the address that it saw. What stands before that is the client's own claim.
        if (context.Request.Headers.GetCommaSeparatedValues("X-Forwarded-For") is [.., var last]
            && IPEndPoint.TryParse(last, out var client))
        {
            context.Connection.RemoteIpAddress = client.Address;
        }

        context.Request.Scheme = Uri.UriSchemeHttps;
        return true;
    }

    private bool IsOwnHost(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address))
        || (credentials.Secured && host.Equals(publicUrl?.Host, StringComparison.OrdinalIgnoreCase));

    private bool IsOwnOrigin(HttpRequest request) => request.Headers.Origin.ToString() is var origin
        && (origin.Equals($"{request.Scheme}://{request.Host}", StringComparison.OrdinalIgnoreCase)
            || (credentials.Secured
                && origin.Equals(publicUrl?.GetLeftPart(UriPartial.Authority), StringComparison.OrdinalIgnoreCase)));
}
