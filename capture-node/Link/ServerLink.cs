using System.Net.Sockets;
using Grpc.Core;

namespace Framewatch.Node;

/// <summary>Delivers one channel's outbox, through any number of reconnections, to the first server that answers.</summary>
internal sealed class ServerLink(NodeSettings node, ChannelSettings channel, Outbox outbox, TimeProvider time, ILogger log)
{
    /// <summary>A frame that the server refuses this often is damaged here, not on the way.</summary>
    private const int MaxRefusals = 3;

    private readonly string runId = Guid.NewGuid().ToString();
    private readonly BackOff backOff = new(limit: TimeSpan.FromSeconds(2));
    private readonly HashSet<string> loggedProblems = [];
    private volatile bool connected;
    private (long Frame, int Times) refused;

    public bool IsConnected => connected;

    /// <summary>Gives null once the end of the run is stored, or else the reason why trying again cannot help.</summary>
    public async Task<ChannelFailure?> RunAsync(CancellationToken cancellation)
    {
        for (var turn = 0; ;)
        {
            var server = node.Servers[turn % node.Servers.Count];
            var stored = outbox.Acknowledged;
            try
            {
                return await DeliverAsync(server, cancellation);
            }
            catch (RpcException error)
            {
                cancellation.ThrowIfCancellationRequested();
                var problem = $"{server.Authority}: {Describe(error)}";
                if (Blame(error) is { } blame)
                {
                    return new ChannelFailure(channel.Name, problem, blame);
                }

                if (loggedProblems.Count < 16 && loggedProblems.Add(problem))
                {
                    log.LinkDown(channel.Name, problem);
                }
            }

            if (outbox.Acknowledged > stored)
            {
                backOff.Reset();
            }

            connected = false;
            turn++;
            await Task.Delay(backOff.Next() / node.Servers.Count, time, cancellation);
        }
    }

    /// <summary>
    /// Plain HTTP/2 sent to the page's port, or to any other web server, gets an answer in HTTP/1; TLS agrees on no
    /// protocol.
    /// </summary>
    private static bool IsWrongPort(RpcException error) => error.StatusCode == StatusCode.Unimplemented
        || error.Status.DebugException?.GetBaseException() is HttpProtocolException { ErrorCode: 0xD }
        || error.Status.DebugException is HttpRequestException { HttpRequestError: HttpRequestError.VersionNegotiationError }
        || error.Status.DebugException?.GetBaseException().Message is { } cause
            && cause.Contains("no application protocol", StringComparison.Ordinal);

    /// <summary>Why no connection was made, if the cause is the certificate, or TLS at one end only.</summary>
    private static string? TlsProblem(RpcException error) =>
        ServerAccess.CertificateProblem(error.Status.DebugException) ?? error.Status.DebugException?.GetBaseException() switch
        {
            HttpProtocolException { ErrorCode: 0xC } => "the server uses TLS; write its address with https://",
            System.Security.Authentication.AuthenticationException =>
                "this port does not speak TLS; start the server with --tls, or write its address with http://",
            _ => null,
        };

    internal static string Describe(RpcException error) => error.Status.DebugException?.GetBaseException() switch
    {
        _ when TlsProblem(error) is { } problem => problem,
        _ when IsWrongPort(error) => "this is not the gRPC port of a Framewatch server, which is 7081 by default",
        SocketException socket => socket.Message,
        _ when error.StatusCode == StatusCode.Cancelled => "the server does not answer",
        { } cause => cause.Message,
        null => error.Status.Detail,
    };

    private async Task<ChannelFailure?> DeliverAsync(Uri server, CancellationToken cancellation)
    {
        using var session = new LinkSession(server, node.Access, time, cancellation);
        var next = (await session.GreetAsync(Hello())).NextFrame;
        if (node.Once && next < outbox.Acknowledged)
        {
            var problem = $"{server.Authority} lacks frames {next} to {outbox.Acknowledged - 1}, which were stored before";
            return new ChannelFailure(channel.Name, problem, Fault.Rig);
        }

        connected = true;
        loggedProblems.Clear();
        log.Connected(channel.Name, server.Authority, next);
        outbox.Resume(next, skipGroup: refused == (next, MaxRefusals));
        await session.ExchangeAsync(outbox);
        return null;
    }

    /// <summary>Null for a problem that may pass. Somebody waits for a run that plays once, so fewer are waited out.</summary>
    private Fault? Blame(RpcException error)
    {
        if (error.StatusCode == StatusCode.DataLoss)
        {
            var frame = outbox.Acknowledged;
            refused = (frame, refused.Frame == frame ? Math.Min(refused.Times + 1, MaxRefusals) : 1);
        }

        return error.StatusCode switch
        {
            StatusCode.InvalidArgument => Fault.Rig,
            _ when !node.Once => null,
            StatusCode.AlreadyExists or StatusCode.Unauthenticated or StatusCode.PermissionDenied => Fault.Call,
            StatusCode.ResourceExhausted => Fault.Rig,
            StatusCode.DataLoss when refused.Times == MaxRefusals => Fault.Rig,
            _ => IsWrongPort(error) || TlsProblem(error) is not null ? Fault.Call : null,
        };
    }

    private Hello Hello() => new()
    {
        Node = node.Name,
        Channel = channel.Name,
        RunId = runId,
        Source = channel.Input.ToString(),
        NodeVersion = typeof(ServerLink).Assembly.GetName().Version!.ToString(3),
        Unpaced = node.Once,
        WindowBytes = outbox.Capacity,
    };
}
