using System.Net;
using System.Threading.RateLimiting;
using Framewatch.Server.Model;
using Microsoft.AspNetCore.RateLimiting;

namespace Framewatch.Server.Web;

/// <summary>The limits of size, range and rate on requests.</summary>
internal static class ApiLimits
{
    public const int MaxBodyBytes = 1 << 20;
    public const int MaxPageItems = 5000;
    public const int MaxHistoryDays = 400;
    public const int MaxHistoryPoints = 5000;
    public const int MaxTableDays = 7;

    /// <summary>For gRPC's health service, whose streams anybody may open and keep.</summary>
    public const string OpenStreamsPolicy = "open streams";

    private const int OpenStreams = 32;
    private const int PageBurst = 100;

    public static RequestClass Queries { get; } = new("requests for history or pictures", Working: 8, Open: 200);

    public static RequestClass Downloads { get; } = new("downloads", Working: 2, Open: 32, Streams: true);

    /// <summary>Monitoring must get through just when the server is busiest.</summary>
    public static RequestClass Scrapes { get; } = new("requests for metrics", Working: 4, Open: 32);

    public static IReadOnlyList<RequestClass> RequestClasses { get; } = [Queries, Downloads, Scrapes];

    /// <summary>Marks a route that reads much or encodes a picture; see <see cref="CostlyRequests"/>.</summary>
    public static RouteHandlerBuilder Costly(this RouteHandlerBuilder route) => route.WithMetadata(Queries);

    /// <summary>Marks a costly route whose answer is a file, which may take its client minutes.</summary>
    public static RouteHandlerBuilder Download(this RouteHandlerBuilder route) => route.WithMetadata(Downloads);

    /// <exception cref="Refusal">The value is out of range.</exception>
    public static int Within(string name, int value, int least, int most) => value >= least && value <= most
        ? value
        : throw Refusal.BadRequest($"{name} is {value}; use a number from {least} to {most}.");

    /// <summary>Marks a route that checks a password or calls the provider. An address may try few of those.</summary>
    public static RouteHandlerBuilder LimitedAsSignIn(this RouteHandlerBuilder route) => route.WithMetadata(new SignInRoute());

    public static void Configure(RateLimiterOptions options, ServerSettings settings)
    {
        var limits = settings.Limits;
        var rate = limits.RequestsPerSecond;
        options.GlobalLimiter = PartitionedRateLimiter.Create<HttpContext, (IPAddress, Traffic Kind)>(context =>
            RateLimitPartition.GetTokenBucketLimiter(
                (ClientOf(context), Kind: KindOf(context)),
                key => key.Kind switch
                {
                    Traffic.SignIn => Bucket(limits.SignInsPerMinute, 1, TimeSpan.FromMinutes(1) / limits.SignInsPerMinute),

                    // After an outage, all of a node's channels call at once.
                    Traffic.Grpc => Bucket(2 * (rate + limits.Channels), rate, TimeSpan.FromSeconds(1)),
                    Traffic.Page => Bucket(Math.Max(2 * rate, PageBurst), rate, TimeSpan.FromSeconds(1)),
                    _ => Bucket(2 * rate, rate, TimeSpan.FromSeconds(1)),
                }));
        options.AddPolicy(OpenStreamsPolicy, context => RateLimitPartition.GetConcurrencyLimiter(
            ClientOf(context), _ => new ConcurrencyLimiterOptions { PermitLimit = OpenStreams }));
        options.OnRejected = (rejection, _) =>
        {
            var context = rejection.HttpContext;
            var tooFast = rejection.Lease.TryGetMetadata(MetadataName.RetryAfter, out var wait);
            context.Response.Headers.RetryAfter = $"{Math.Max(1, Math.Ceiling(wait.TotalSeconds))}";
            var detail = (tooFast, KindOf(context)) switch
            {
                (true, Traffic.SignIn) =>
                    $"More than {limits.SignInsPerMinute} attempts to sign in came from your address in a minute; wait a little.",
                (true, _) =>
                    $"More than {rate} requests a second came from your address; slow down, or raise limits.requests_per_second.",
                _ => $"Your address has its limit of {OpenStreams} open health checks; end some.",
            };
            return new ValueTask(Denial.WriteAsync(context, StatusCodes.Status429TooManyRequests, detail));
        };
    }

    private static IPAddress ClientOf(HttpContext context) => RequestFilter.Client(context.Connection.RemoteIpAddress!);

    private static TokenBucketRateLimiterOptions Bucket(int burst, int added, TimeSpan every) =>
        new() { TokenLimit = burst, TokensPerPeriod = added, ReplenishmentPeriod = every };

    private static Traffic KindOf(HttpContext context) =>
        context.GetEndpoint()?.Metadata.GetMetadata<SignInRoute>() is not null || context.Request.Path == OidcSignIn.CallbackPath
            ? Traffic.SignIn
        : context.Request.Path.StartsWithSegments(ApiFeature.Prefix) ? Traffic.Api
        : Denial.IsGrpc(context.Request) ? Traffic.Grpc
        : Traffic.Page;

    /// <summary>
    /// Each has its own allowance, so a script that floods the API stops neither its machine's node nor a health check.
    /// </summary>
    private enum Traffic
    {
        Api,
        Grpc,
        SignIn,
        Page,
    }

    private sealed class SignInRoute;
}
