using System.Net;
using System.Threading.RateLimiting;
using Microsoft.AspNetCore.RateLimiting;

namespace Framewatch.Server;

/// <summary>The limits of size, range and rate on requests.</summary>
internal static class ApiLimits
{
    public const int MaxBodyBytes = 1 << 20;
    public const int MaxPageItems = 5000;
    public const int MaxHistoryDays = 400;
    public const int MaxHistoryPoints = 5000;
    public const int MaxTableDays = 7;
    public const int CostlyAtOnce = 8;

    private const string CostlyPolicy = "costly";
    private const int CostlyWaiting = 64;

    /// <summary>
    /// Marks a route that reads much or encodes a picture. Only a few of those run at once, so analysis keeps its
    /// cores.
    /// </summary>
    public static RouteHandlerBuilder Costly(this RouteHandlerBuilder route) => route.RequireRateLimiting(CostlyPolicy);

    /// <exception cref="Refusal">The value is out of range.</exception>
    public static int Within(string name, int value, int least, int most) => value >= least && value <= most
        ? value
        : throw Refusal.BadRequest($"{name} is {value}; use a number from {least} to {most}.");

    public static void Configure(RateLimiterOptions options, ServerSettings settings)
    {
        var rate = settings.Limits.RequestsPerSecond;
        options.GlobalLimiter = PartitionedRateLimiter.Create<HttpContext, IPAddress>(context =>
            context.Request.Path.StartsWithSegments(ApiFeature.Prefix) && context.Connection.RemoteIpAddress is { } client
                ? RateLimitPartition.GetTokenBucketLimiter(client, _ => new TokenBucketRateLimiterOptions
                {
                    TokenLimit = 2 * rate,
                    TokensPerPeriod = rate,
                    ReplenishmentPeriod = TimeSpan.FromSeconds(1),
                })
                : RateLimitPartition.GetNoLimiter(IPAddress.None));
        options.AddConcurrencyLimiter(
            CostlyPolicy, limiter => (limiter.PermitLimit, limiter.QueueLimit) = (CostlyAtOnce, CostlyWaiting));
        options.OnRejected = (rejection, _) =>
        {
            rejection.HttpContext.Response.Headers.RetryAfter = "1";
            var detail = rejection.Lease.TryGetMetadata(MetadataName.RetryAfter, out var _)
                ? $"More than {rate} requests a second came from your address; slow down, or raise limits.requests_per_second."
                : $"{CostlyAtOnce + CostlyWaiting} requests for history or pictures are under way; try again shortly.";
            return new ValueTask(Problems.WriteAsync(rejection.HttpContext, StatusCodes.Status429TooManyRequests, detail));
        };
    }
}
