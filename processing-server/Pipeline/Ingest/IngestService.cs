using Framewatch.Protos;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;
using Grpc.Core;

namespace Framewatch.Server.Pipeline;

/// <summary>The server's side of <c>framewatch.v1.Ingest</c>: one call for each channel.</summary>
internal sealed partial class IngestService(
    StreamSlots slots, ChannelStreams streams, IChannelRights rights, IPlacement placement,
    IHostApplicationLifetime lifetime, TimeProvider time, ILogger<IngestService> log)
    : IngestBinding
{
    public override async Task Send(
        IAsyncStreamReader<Upload> requests, IServerStreamWriter<ServerMessage> responses, ServerCallContext context)
    {
        using var link = new NodeLink(requests, responses, time);
        var address = context.GetHttpContext().Connection.RemoteIpAddress?.ToString() ?? "";
        var (who, evicted) = ($"A stream from {address}", CancellationToken.None);
        try
        {
            using var call = CancellationTokenSource.CreateLinkedTokenSource(
                context.CancellationToken, lifetime.ApplicationStopping);
            using var first = await link.ReadAsync(call.Token);
            var hello = first?.Message?.Hello ?? throw MessageRules.Invalid("a stream must begin with hello");
            var clock = new NodeClock(hello.ClockUtcUs, time);
            who = $"Channel '{hello.Channel}' from node '{hello.Node}'";

            var sender = new Sender(hello, address, Caller.Of(context.GetHttpContext())!, link, clock);
            await rights.CheckAsync(sender, call.Token);
            if ((await placement.RouteAsync(sender, call.Token) ?? await CarryAsync(sender, call.Token)) is { } url)
            {
                var redirect = new Redirect { Url = url, Servers = { placement.Servers } };
                await link.AnswerAsync(new ServerMessage { Redirect = redirect }, context.CancellationToken);
            }
        }
        catch (Exception error) when (error is not NotAdmittedException)
        {
            var status = Explain(error, evicted.IsCancellationRequested);
            if (status.StatusCode == StatusCode.Internal && error is not RpcException)
            {
                LogFailed(who, error);
            }
            else
            {
                LogEnded(
                    lifetime.ApplicationStopping.IsCancellationRequested ? LogLevel.Debug : LogLevel.Warning, who, status.Detail);
            }

            throw new RpcException(status);
        }

        // Gives the url of the server that the channel has been passed on to, if it has.
        async Task<string?> CarryAsync(Sender sender, CancellationToken cancel)
        {
            using var slot = await slots.TakeAsync(sender, cancel);
            evicted = slot.Evicted;
            using var stream = CancellationTokenSource.CreateLinkedTokenSource(cancel, evicted);
            LogConnected(who);
            try
            {
                await streams.RunAsync(slot, stream.Token);
                LogClosed(who);
                return null;
            }
            catch (OperationCanceledException) when (slot.MovingTo is { } url)
            {
                LogPassedOn(who, url.Length > 0 ? url : "any server with room");
                return url;
            }
        }
    }

    private Status Explain(Exception error, bool evicted) => error switch
    {
        RpcException refusal => refusal.Status,
        _ when lifetime.ApplicationStopping.IsCancellationRequested => new(StatusCode.Unavailable, "the server is stopping"),
        _ when evicted || error is StaleOwnerException or DbUpdateConcurrencyException =>
            new(StatusCode.Aborted, "a newer stream took the channel"),
        IOException or OperationCanceledException => new(StatusCode.Cancelled, "the connection was lost"),
        _ when Database.IsFailure(error) => new(StatusCode.Unavailable, $"the database failed: {Database.Describe(error)}"),
        _ => new(StatusCode.Internal, "the server failed; its log has the cause"),
    };

    [LoggerMessage(LogLevel.Information, "{Who} connected")]
    private partial void LogConnected(string who);

    [LoggerMessage(LogLevel.Information, "{Who} closed")]
    private partial void LogClosed(string who);

    [LoggerMessage(LogLevel.Information, "{Who} is passed on to {Server}")]
    private partial void LogPassedOn(string who, string server);

    [LoggerMessage(Message = "{Who} ended: {Cause}")]
    private partial void LogEnded(LogLevel level, string who, string cause);

    [LoggerMessage(LogLevel.Error, "{Who} failed")]
    private partial void LogFailed(string who, Exception error);
}
