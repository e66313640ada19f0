using Framewatch.Frames;
using Framewatch.Protos;
using Grpc.Core;
using Grpc.Net.Client;

namespace Framewatch.Harness;

/// <summary>
/// One stream of the node protocol, driven message by message, so that a test can also send what no real node would.
/// </summary>
internal sealed class ScriptedNode : IAsyncDisposable
{
    private readonly GrpcChannel connection;
    private readonly AsyncDuplexStreamingCall<NodeMessage, ServerMessage> call;
    private readonly SemaphoreSlim writing = new(1);
    private readonly CancellationTokenSource closing = new();
    private readonly TaskCompletionSource<Welcome> welcome = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Task<Status> ending;
    private TimeSpan clockError;
    private Frame? previous;
    private volatile Ack latest = new();

    public ScriptedNode(Uri server, TimeSpan clockError = default, string? token = null)
    {
        this.clockError = clockError;
        var handler = new ServerAccess { Token = token }.CreateHandler(new SocketsHttpHandler { UseProxy = false });
        connection = GrpcChannel.ForAddress(server, new GrpcChannelOptions { HttpHandler = handler, DisposeHttpClient = true });
        call = new Ingest.IngestClient(connection).Send();
        ending = ListenAsync();
    }

    public Guid Run { get; private set; }

    /// <summary>The frame that the server's welcome asked for.</summary>
    public long ResumeAt { get; private set; }

    /// <summary>Where the server has sent it, in place of a welcome or later.</summary>
    public Redirect? Redirect { get; private set; }

    public long Acknowledged => latest.NextFrame;

    /// <summary>The node's own clock.</summary>
    public DateTimeOffset Now => DateTimeOffset.UtcNow + clockError;

    /// <summary>Connects, and sends heartbeats from then on.</summary>
    /// <exception cref="RpcException">The server refused.</exception>
    public static async Task<ScriptedNode> ConnectAsync(
        Uri server, string channel, Guid? run = null, bool unpaced = true, string name = "bench", TimeSpan clockError = default,
        string? token = null, Action<Hello>? change = null)
    {
        var node = new ScriptedNode(server, clockError, token) { Run = run ?? Guid.NewGuid() };
        var hello = new Hello
        {
            Node = name,
            Channel = channel,
            RunId = $"{node.Run}",
            ClockUtcUs = Wire.ToMicroseconds(node.Now),
            Unpaced = unpaced,
            WindowFrames = 100,
        };
        change?.Invoke(hello);
        await node.SendAsync(new NodeMessage { Hello = hello });
        if (await Task.WhenAny(node.welcome.Task, node.ending).WaitAsync(Wait.Limit) == node.ending)
        {
            await node.DisposeAsync();
            return node.Redirect is null ? throw new RpcException(await node.ending) : node;
        }

        node.ResumeAt = (await node.welcome.Task).NextFrame;
        _ = node.BeatAsync();
        return node;
    }

    /// <summary>A stream that the server has ended takes messages in silence; <see cref="EndingAsync"/> tells why.</summary>
    public Task SendAsync(NodeMessage message) => WriteAsync(() => call.RequestStream.WriteAsync(message));

    /// <summary>Packs a frame against the one before it on this stream, and disposes it.</summary>
    public CapturedFrame Pack(Frame frame, DateTimeOffset captured)
    {
        var packed = new byte[FrameCodec.MaxPackedBytes(frame.Format)];
        var message = Wire.ToMessage(frame, packed.AsMemory(0, FrameCodec.Pack(frame, previous, packed)), captured);
        previous?.Dispose();
        previous = frame;
        return message;
    }

    /// <summary>
    /// Sends frames from <paramref name="from"/> up to <paramref name="to"/>, captured now or at media time after
    /// <paramref name="start"/>.
    /// </summary>
    public async Task SendAsync(Footage footage, long from, long to, DateTimeOffset? start = null)
    {
        for (var number = from; number < to; number++)
        {
            var frame = footage.Paint(number);
            await SendAsync(new NodeMessage { Frame = Pack(frame, start + frame.Time ?? Now) });
        }
    }

    public Task AcknowledgedAsync(long nextFrame) => Wait.UntilAsync(() => Acknowledged >= nextFrame);

    /// <summary>Closes this side, after the end of the run if asked, and requires the server to end the call well.</summary>
    public async Task CloseAsync(bool endRun = true)
    {
        if (endRun)
        {
            await SendAsync(new NodeMessage { End = new EndOfRun() });
        }

        await WriteAsync(call.RequestStream.CompleteAsync);
        if (await EndingAsync() is var status && (status.StatusCode != StatusCode.OK || latest.Ended != endRun))
        {
            throw new RpcException(status);
        }
    }

    /// <summary>Waits for the server to end the call.</summary>
    public Task<Status> EndingAsync() => ending.WaitAsync(Wait.Limit);

    /// <summary>Sets the node's clock, and sends a heartbeat by it.</summary>
    public Task StepClockAsync(TimeSpan error) => WriteAsync(() =>
    {
        clockError = error;
        return call.RequestStream.WriteAsync(new NodeMessage { Heartbeat = new() { ClockUtcUs = Wire.ToMicroseconds(Now) } });
    });

    /// <summary>Stops the heartbeats, as a frozen node would.</summary>
    public Task FallSilentAsync() => closing.CancelAsync();

    /// <summary>Cuts the connection.</summary>
    public async ValueTask DisposeAsync()
    {
        await closing.CancelAsync();
        call.Dispose();
        connection.Dispose();
        Interlocked.Exchange(ref previous, null)?.Dispose();
    }

    private async Task WriteAsync(Func<Task> write)
    {
        await writing.WaitAsync();
        try
        {
            // A write that waits for HTTP/2's window may never complete once the server has ended the call.
            await await Task.WhenAny(write(), ending).WaitAsync(Wait.Limit);
        }
        catch (Exception error) when (error is RpcException or InvalidOperationException)
        {
            // The call is over.
        }
        finally
        {
            writing.Release();
        }
    }

    private async Task BeatAsync()
    {
        while (!ending.IsCompleted)
        {
            await Task.Delay(LinkLimits.HeartbeatInterval / 2, closing.Token);
            var reachable = (await welcome.Task).Servers.Select(server => server.Url);
            await WriteAsync(() => call.RequestStream.WriteAsync(
                new NodeMessage { Heartbeat = new() { ClockUtcUs = Wire.ToMicroseconds(Now), Reachable = { reachable } } }));
        }
    }

    private async Task<Status> ListenAsync()
    {
        try
        {
            await foreach (var message in call.ResponseStream.ReadAllAsync())
            {
                (latest, Redirect) = (message.Ack ?? latest, message.Redirect);
                _ = message.Welcome is null || welcome.TrySetResult(message.Welcome);
            }

            return Status.DefaultSuccess;
        }
        catch (RpcException error)
        {
            return error.Status;
        }
    }
}
