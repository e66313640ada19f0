using Grpc.Core;
using Grpc.Net.Client;

namespace Framewatch.Node;

/// <summary>One gRPC stream of one channel, on a connection of its own so that a slow channel holds up no other.</summary>
internal sealed class LinkSession : IDisposable
{
    private static readonly TimeSpan WelcomeTimeout = TimeSpan.FromSeconds(20);

    private readonly TimeProvider time;
    private readonly CancellationTokenSource abort;
    private readonly GrpcChannel connection;
    private readonly AsyncDuplexStreamingCall<NodeMessage, ServerMessage> call;

    public LinkSession(Uri server, ServerAccess access, TimeProvider time, CancellationToken cancellation)
    {
        this.time = time;
        abort = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        connection = GrpcChannel.ForAddress(server, new GrpcChannelOptions
        {
            HttpHandler = access.CreateHandler(new SocketsHttpHandler
            {
                // A web proxy from the environment cannot carry plain HTTP/2, and should not get the pictures.
                UseProxy = false,
                ConnectTimeout = TimeSpan.FromSeconds(5),

                // A frozen server or a cut cable closes nothing.
                KeepAlivePingDelay = TimeSpan.FromSeconds(3),
                KeepAlivePingTimeout = TimeSpan.FromSeconds(10),
            }),
            DisposeHttpClient = true,
            MaxSendMessageSize = LinkLimits.MaxMessageBytes,
        });
        call = new Ingest.IngestClient(connection).Send(cancellationToken: abort.Token);
    }

    /// <exception cref="RpcException">The server is absent or refuses.</exception>
    public async Task<Welcome> GreetAsync(Hello hello)
    {
        abort.CancelAfter(WelcomeTimeout);
        hello.ClockUtcUs = Wire.ToMicroseconds(time.GetUtcNow());
        await TryWriteAsync(new NodeMessage { Hello = hello });
        var welcome = await call.ResponseStream.MoveNext() ? call.ResponseStream.Current.Welcome : null;
        abort.CancelAfter(Timeout.InfiniteTimeSpan);
        return welcome
            ?? throw new RpcException(new Status(StatusCode.Unimplemented, "it did not answer as a Framewatch server"));
    }

    /// <summary>Sends until the server has stored the end of the run.</summary>
    /// <exception cref="RpcException">The stream broke before that.</exception>
    public async Task ExchangeAsync(Outbox outbox)
    {
        var sending = SendAsync(outbox);
        try
        {
            var ended = false;
            while (await call.ResponseStream.MoveNext())
            {
                if (call.ResponseStream.Current.Ack is { } ack)
                {
                    outbox.Acknowledge(ack);
                    ended |= ack.Ended;
                }
            }

            if (!ended)
            {
                throw new RpcException(new Status(StatusCode.Unavailable, "the server ended the stream"));
            }
        }
        finally
        {
            await abort.CancelAsync();
            await sending.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public void Dispose()
    {
        call.Dispose();
        connection.Dispose();
        abort.Dispose();
    }

    private async Task SendAsync(Outbox outbox)
    {
        await Task.Yield();
        var beat = Task.CompletedTask;
        while (!abort.IsCancellationRequested)
        {
            NodeMessage? message;
            if (beat.IsCompleted)
            {
                beat = Task.Delay(LinkLimits.HeartbeatInterval, time, abort.Token);
                var now = Wire.ToMicroseconds(time.GetUtcNow());
                message = new NodeMessage
                {
                    Heartbeat = new() { ClockUtcUs = now, BacklogFrames = outbox.UnsentFrames, Resting = outbox.IsResting },
                };
            }
            else if ((message = outbox.Take()) is null)
            {
                await Task.WhenAny(outbox.WhenUnsent(), beat);
                continue;
            }

            if (!await TryWriteAsync(message))
            {
                return;
            }

            if (message.End is not null)
            {
                await call.RequestStream.CompleteAsync();
                return;
            }
        }
    }

    /// <summary>A failed write does not tell why the call ended; the next read does.</summary>
    private async Task<bool> TryWriteAsync(NodeMessage message)
    {
        try
        {
            await call.RequestStream.WriteAsync(message);
            return true;
        }
        catch (Exception error) when (error is RpcException or InvalidOperationException or IOException)
        {
            return false;
        }
    }
}
