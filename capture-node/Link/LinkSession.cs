using Grpc.Core;
using Grpc.Net.Client;

namespace Framewatch.Node;

/// <summary>One gRPC stream of one channel, on a connection of its own so that a slow channel holds up no other.</summary>
internal sealed class LinkSession : IDisposable
{
    private static readonly TimeSpan WelcomeTimeout = TimeSpan.FromSeconds(20);

    private readonly SendWindow window = new();
    private readonly KnownServers servers;
    private readonly TimeProvider time;
    private readonly CancellationTokenSource abort;
    private readonly CancellationTokenRegistration abortOnCancel;
    private readonly GrpcChannel connection;
    private readonly AsyncDuplexStreamingCall<NodeMessage, ServerMessage> call;

    public LinkSession(Uri server, KnownServers servers, TimeProvider time, CancellationToken cancellation)
    {
        this.servers = servers;
        this.time = time;
        abort = new CancellationTokenSource(Timeout.InfiniteTimeSpan, time);
        abortOnCancel = cancellation.Register(abort.Cancel);
        connection = GrpcChannel.ForAddress(server, new GrpcChannelOptions
        {
            HttpHandler = servers.Access.CreateHandler(new SocketsHttpHandler
            {
                // A web proxy from the environment cannot carry plain HTTP/2, and should not get the pictures.
                UseProxy = false,
                ConnectTimeout = TimeSpan.FromSeconds(4),

                // A frozen server or a cut cable closes nothing.
                KeepAlivePingDelay = TimeSpan.FromSeconds(1),
                KeepAlivePingTimeout = TimeSpan.FromSeconds(3),
            }),
            DisposeHttpClient = true,
            MaxSendMessageSize = LinkLimits.MaxMessageBytes,
        });
        call = new Ingest.IngestClient(connection).Send(cancellationToken: abort.Token);
    }

    /// <summary>Gives a welcome or a redirect.</summary>
    /// <exception cref="RpcException">The server is absent or refuses.</exception>
    public async Task<ServerMessage> GreetAsync(Hello hello)
    {
        abort.CancelAfter(WelcomeTimeout);
        hello.ClockUtcUs = Wire.ToMicroseconds(time.GetUtcNow());
        hello.TakesCredit = true;
        await TryWriteAsync(new NodeMessage { Hello = hello });
        var answer = await call.ResponseStream.MoveNext() ? call.ResponseStream.Current : null;
        abort.CancelAfter(Timeout.InfiniteTimeSpan);
        servers.Learn(answer?.Welcome?.Servers ?? answer?.Redirect?.Servers
            ?? throw new RpcException(new Status(StatusCode.Unimplemented, "it did not answer as a Framewatch server")));
        if (answer!.Welcome is { CreditBytes: > 0 and var credit })
        {
            window.Allow(credit);
        }

        return answer;
    }

    /// <summary>Sends until the server has stored the end of the run, which gives null, or passes the channel on.</summary>
    /// <exception cref="RpcException">The stream broke before that.</exception>
    public async Task<Redirect?> ExchangeAsync(Outbox outbox)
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
                    servers.Learn(ack.Servers);
                    ended |= ack.Ended;
                }
                else if (call.ResponseStream.Current.Credit is { } credit)
                {
                    window.Allow(credit.UntilBytes);
                }
                else if (call.ResponseStream.Current.Redirect is { } redirect && !ended)
                {
                    servers.Learn(redirect.Servers);
                    return redirect;
                }
            }

            return ended ? null : throw new RpcException(new Status(StatusCode.Unavailable, "the server ended the stream"));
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
        abortOnCancel.Dispose();
        abort.Dispose();
    }

    private async Task SendAsync(Outbox outbox)
    {
        await Task.Yield();
        var heartbeatDue = Task.CompletedTask;
        while (!abort.IsCancellationRequested)
        {
            NodeMessage message;
            if (heartbeatDue.IsCompleted)
            {
                heartbeatDue = Task.Delay(LinkLimits.HeartbeatInterval, time, abort.Token);
                message = new NodeMessage { Heartbeat = outbox.Heartbeat() };
                message.Heartbeat.ClockUtcUs = Wire.ToMicroseconds(time.GetUtcNow());
                message.Heartbeat.Reachable.Add(servers.ClusterUrls(answered: true));
            }
            else if (window.Closed() is { } closed)
            {
                await Task.WhenAny(closed, heartbeatDue);
                continue;
            }
            else if (outbox.Take() is { } next)
            {
                message = next;
            }
            else
            {
                await Task.WhenAny(outbox.WhenUnsent(), heartbeatDue);
                continue;
            }

            window.Count(message);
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
            // If the server ends the call while a write waits for HTTP/2's window, that write may never complete.
            await call.RequestStream.WriteAsync(message).WaitAsync(abort.Token);
            return true;
        }
        catch (Exception error)
            when (error is RpcException or InvalidOperationException or IOException or OperationCanceledException)
        {
            return false;
        }
    }
}
