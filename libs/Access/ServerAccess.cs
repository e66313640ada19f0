using System.Net.Http.Headers;
using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;

namespace Framewatch.Protos;

/// <summary>How a client proves itself to a server, and how it knows the server. Verification cannot be switched off.</summary>
public sealed record ServerAccess
{
    private const int MaxTokenLength = 200;

    /// <summary>Null for a server that has no accounts.</summary>
    public string? Token { get; init; }

    /// <summary>
    /// The only certificates to accept, as <see cref="Fingerprint.Parse"/> gives them. With none, this machine must trust the
    /// certificate's issuer, and the certificate must name the host.
    /// </summary>
    public IReadOnlyList<string> Fingerprints { get; init; } = [];

    /// <summary>Certificates that are accepted as well, because an accepted server has named them as its peers'.</summary>
    public IReadOnlyList<string> Vouched { get; init; } = [];

    /// <summary>Why the server's certificate was refused, if that is what a failed request comes down to.</summary>
    public static string? CertificateProblem(Exception? error) => error switch
    {
        null => null,
        RefusedCertificateException => error.Message,
        _ => CertificateProblem(error.InnerException),
    };

    /// <summary>Why this server must not be called in this way, with the remedy; null if it may.</summary>
    public string? Problem(Uri server) =>
        Token is not null && (Token.Length > MaxTokenLength || !Token.All(letter => letter is > ' ' and <= '~'))
            ? "the token is not one that 'framewatch token create' printed; give that one word and nothing else"
        : server.Scheme == Uri.UriSchemeHttps ? null
        : Fingerprints.Count > 0 ? $"a fingerprint needs TLS; write the server as https://{server.Authority}"
        : Token is not null && !server.IsLoopback
            ? $"a token is not sent over the network without TLS; write the server as https://{server.Authority}"
        : null;

    /// <summary>A handler for HTTP or gRPC that sends the token, checks the certificate and follows no redirect.</summary>
    /// <param name="transport">Its other options are kept, and it is disposed with the result.</param>
    public HttpMessageHandler CreateHandler(SocketsHttpHandler transport)
    {
        transport.AllowAutoRedirect = false;
        transport.SslOptions.RemoteCertificateValidationCallback = (_, certificate, _, errors) =>
            CheckCertificate(certificate, errors) is { } problem ? throw new RefusedCertificateException(problem) : true;
        return new BearerHandler(this) { InnerHandler = transport };
    }

    /// <summary>Leaves the token out.</summary>
    public override string ToString() => $"{(Token is null ? "no token" : "a token")}, {Fingerprints.Count} fingerprints";

    private string? CheckCertificate(X509Certificate? certificate, SslPolicyErrors errors)
    {
        if (certificate is null)
        {
            return "the server showed no certificate";
        }

        var shown = Fingerprint.Of(certificate);
        if (Vouched.Contains(shown))
        {
            return null;
        }

        if (Fingerprints.Count > 0)
        {
            return Fingerprints.Contains(shown)
                ? null
                : $"the fingerprint is wrong: the server's certificate has {shown}. Compare it with the one that the server "
                    + "prints when it starts; if they differ, something else is answering";
        }

        return errors == SslPolicyErrors.None
            ? null
            : $"the server's certificate {(errors == SslPolicyErrors.RemoteCertificateNameMismatch
                ? "is for another host name"
                : "has expired or is not trusted here")}; add --fingerprint with the one that the server prints when it starts";
    }

    private sealed class RefusedCertificateException(string message) : AuthenticationException(message);

    private sealed class BearerHandler(ServerAccess access) : DelegatingHandler
    {
        protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
        {
            if (access.Problem(request.RequestUri!) is { } problem)
            {
                throw new HttpRequestException(problem);
            }

            if (access.Token is { } token)
            {
                request.Headers.Authorization = new AuthenticationHeaderValue("Bearer", token);
            }

            return base.SendAsync(request, cancellationToken);
        }
    }
}
