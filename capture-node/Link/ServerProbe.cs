using System.Globalization;
using Grpc.Core;
using Grpc.Health.V1;
using Grpc.Net.Client;

namespace Framewatch.Node;

/// <summary>How far a node would get with a server.</summary>
public enum ServerReach
{
    Unreachable,

    /// <summary>It answers, and does not take this node's token.</summary>
    Refused,

    /// <summary>It answers, and has no database.</summary>
    NotReady,
    Ready,
}

/// <summary>What came of calling a server as a node does, without naming a channel.</summary>
/// <param name="Reach">How far the calls got.</param>
/// <param name="Problem">What stopped them; empty if nothing did.</param>
/// <param name="RoundTrip">Of the quickest call.</param>
/// <param name="ClockAhead">How far the server's clock is ahead, to about a second; null if it did not tell.</param>
public sealed record ServerProbe(ServerReach Reach, string Problem, TimeSpan RoundTrip = default, TimeSpan? ClockAhead = null)
{
    private static readonly TimeSpan CallTimeout = TimeSpan.FromSeconds(8);

    public static Task<ServerProbe> RunAsync(Uri server, ServerAccess access, CancellationToken cancel) =>
        RunAsync(server, access, TimeProvider.System, cancel);

    internal static async Task<ServerProbe> RunAsync(Uri server, ServerAccess access, TimeProvider time, CancellationToken cancel)
    {
        using var connection = Connect(server, access);
        try
        {
            // The first call also pays for the connection.
            await AskHealthAsync(connection, time, cancel);
            var found = await AskHealthAsync(connection, time, cancel);
            return found.Reach == ServerReach.Ready && await RefusalAsync(connection, time, cancel) is { } refusal
                ? found with { Reach = ServerReach.Refused, Problem = refusal }
                : found;
        }
        catch (RpcException error)
        {
            cancel.ThrowIfCancellationRequested();
            return new(
                ServerReach.Unreachable,
                error.StatusCode == StatusCode.DeadlineExceeded ? "the server does not answer" : LinkErrors.Describe(error));
        }
    }

    /// <summary>Whether the server can be reached at all, ready or not.</summary>
    internal static async Task<bool> AnswersAsync(Uri server, ServerAccess access, TimeProvider time, CancellationToken cancel)
    {
        using var connection = Connect(server, access);
        try
        {
            await AskHealthAsync(connection, time, cancel);
            return true;
        }
        catch (RpcException)
        {
            return false;
        }
    }

    private static GrpcChannel Connect(Uri server, ServerAccess access) => GrpcChannel.ForAddress(server, new GrpcChannelOptions
    {
        HttpHandler = access.CreateHandler(new SocketsHttpHandler { UseProxy = false }),
        DisposeHttpClient = true,
    });

    private static CallOptions WithDeadline(TimeProvider time, CancellationToken cancel) =>
        new(deadline: time.GetUtcNow().UtcDateTime + CallTimeout, cancellationToken: cancel);

    private static async Task<ServerProbe> AskHealthAsync(GrpcChannel connection, TimeProvider time, CancellationToken cancel)
    {
        var asked = time.GetUtcNow();
        using var call = new Health.HealthClient(connection).CheckAsync(new HealthCheckRequest(), WithDeadline(time, cancel));
        var ready = (await call).Status == HealthCheckResponse.Types.ServingStatus.Serving;
        var took = time.GetUtcNow() - asked;

        // The Date header has whole seconds and is renewed once a second, so on average it is a second old.
        var date = (await call.ResponseHeadersAsync).GetValue("date");
        var ahead = DateTimeOffset.TryParse(date, CultureInfo.InvariantCulture, out var serverTime)
            ? serverTime.AddSeconds(1) - (asked + (took / 2))
            : (TimeSpan?)null;
        return new(ready ? ServerReach.Ready : ServerReach.NotReady, ready ? "" : "the server is not ready", took, ahead);
    }

    /// <summary>A server checks the token before it finds that the stream is empty.</summary>
    private static async Task<string?> RefusalAsync(GrpcChannel connection, TimeProvider time, CancellationToken cancel)
    {
        using var call = new Ingest.IngestClient(connection).Send(WithDeadline(time, cancel));
        try
        {
            await call.RequestStream.CompleteAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await call.ResponseStream.MoveNext();
            return null;
        }
        catch (RpcException error) when (
            error.StatusCode is StatusCode.InvalidArgument or StatusCode.Unauthenticated or StatusCode.PermissionDenied)
        {
            return error.StatusCode == StatusCode.InvalidArgument ? null : error.Status.Detail;
        }
    }
}
