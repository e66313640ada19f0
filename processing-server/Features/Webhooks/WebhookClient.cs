using System.Net.Mime;
using System.Text;
using Framewatch.Server.Model;

namespace Framewatch.Server.Features;

/// <summary>Makes one attempt at one delivery.</summary>
internal sealed class WebhookClient(TimeProvider time) : IDisposable
{
    public static readonly TimeSpan Timeout = TimeSpan.FromSeconds(10);

    // A proxy from the environment would take "localhost" to mean itself.
    private readonly HttpClient local = Create(useProxy: false);
    private readonly HttpClient remote = Create(useProxy: true);

    /// <summary>
    /// Returns why it failed, in words that hold nothing of the URL's path or the answer's body; null if it worked.
    /// </summary>
    public async Task<string?> SendAsync(WebhookRow webhook, DeliveryRow delivery, CancellationToken cancel)
    {
        var (id, now) = (delivery.MessageId(), time.GetUtcNow().ToUnixTimeSeconds());
        using var request = new HttpRequestMessage(HttpMethod.Post, webhook.Url)
        {
            Content = new StringContent(delivery.Body, Encoding.UTF8, MediaTypeNames.Application.Json),
            Headers =
            {
                { "user-agent", $"Framewatch/{ServerIdentity.Version}" },
                { "webhook-id", id },
                { "webhook-timestamp", $"{now}" },
                { "webhook-signature", WebhookSignature.Sign(webhook.Secret, id, now, delivery.Body) },
            },
        };
        try
        {
            using var response = await (request.RequestUri!.IsLoopback ? local : remote)
                .SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancel);
            return (int)response.StatusCode switch
            {
                >= 200 and < 300 => null,
                >= 300 and < 400 and var status =>
                    $"the receiver answered {status}; redirects are not followed, so give the final URL",
                var status => $"the receiver answered {status}",
            };
        }
        catch (OperationCanceledException) when (!cancel.IsCancellationRequested)
        {
            return $"the receiver did not answer within {Timeout.TotalSeconds} s";
        }
        catch (HttpRequestException error)
        {
            return error.HttpRequestError
                is HttpRequestError.NameResolutionError or HttpRequestError.ConnectionError
                or HttpRequestError.SecureConnectionError
                ? $"cannot connect: {error.GetBaseException().Message.ReplaceLineEndings(" ")}"
                : $"the exchange failed ({error.HttpRequestError}); check the URL's scheme and port";
        }
    }

    public void Dispose()
    {
        local.Dispose();
        remote.Dispose();
    }

    private static HttpClient Create(bool useProxy) => new(new SocketsHttpHandler
    {
        AllowAutoRedirect = false,
        UseCookies = false,
        UseProxy = useProxy,
        PooledConnectionLifetime = TimeSpan.FromMinutes(5),
    })
    {
        Timeout = Timeout,
    };
}
