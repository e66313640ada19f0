using Grpc.Core;

namespace Framewatch.Node;

/// <summary>Delivers one channel's runs, through any number of reconnections, to whichever server is to have them.</summary>
internal sealed class ServerLink(NodeSettings node, string channel, KnownServers servers, TimeProvider time, ILogger log)
{
    /// <summary>A frame that the server refuses this often is damaged here, not on the way.</summary>
    private const int MaxRefusals = 3;

    private readonly BackOff backOff = new(limit: TimeSpan.FromSeconds(2));
    private readonly HashSet<string> loggedProblems = [];
    private volatile LinkState state;
    private (long Frame, int Times) refused;
    private Uri? preferred;
    private int redirects;

    public LinkState State => state;

    /// <summary>Gives null once the end of the run is stored, or else the reason why trying again cannot help.</summary>
    public async Task<ChannelFailure?> RunAsync(CaptureRun run, CancellationToken cancellation)
    {
        refused = default;
        var attempts = 0;
        while (true)
        {
            var candidates = servers.Candidates();
            var server = preferred ?? candidates[attempts++ % candidates.Count];
            var stored = run.Outbox.Acknowledged;
            try
            {
                if (await DeliverAsync(run, server, cancellation) is not { } redirect)
                {
                    return null;
                }

                state = LinkState.Down;
                preferred = servers.Usable(redirect.Url);
                redirects++;

                // Only the first redirect is followed without a wait, in case servers pass the channel round in a circle.
                if (redirects == 1)
                {
                    continue;
                }
            }
            catch (RpcException error)
            {
                cancellation.ThrowIfCancellationRequested();
                if (HandleFailure(error, server, run.Outbox) is { } failure)
                {
                    return failure;
                }
            }

            if (run.Outbox.Acknowledged > stored)
            {
                backOff.Reset();
            }

            await Task.Delay(backOff.Next() / candidates.Count, time, cancellation);
        }
    }

    private async Task<Redirect?> DeliverAsync(CaptureRun run, Uri server, CancellationToken cancellation)
    {
        var (hello, outbox) = (run.Hello(), run.Outbox);
        hello.Movable = true;
        hello.Redirects = redirects;
        hello.WindowBytes = outbox.Capacity;
        hello.Unreachable.Add(servers.ClusterUrls(answered: false));

        using var session = new LinkSession(server, servers, time, cancellation);
        var answer = await session.GreetAsync(hello);
        servers.Note(server, answered: true);
        if (answer.Welcome is not { NextFrame: var next })
        {
            return answer.Redirect;
        }

        if (node.Once && next < outbox.Acknowledged)
        {
            var problem = $"it lacks frames {next} to {outbox.Acknowledged - 1}, which were stored before";
            throw new RpcException(new Status(StatusCode.FailedPrecondition, problem));
        }

        loggedProblems.Clear();
        log.Connected(channel, server.Authority, next);
        outbox.Resume(next, skipGroup: refused == (next, MaxRefusals));
        state = LinkState.Connected;
        preferred = server;
        redirects = 0;
        return await session.ExchangeAsync(outbox);
    }

    /// <summary>Updates the link's state after a failed call. Null if it is worth trying again.</summary>
    private ChannelFailure? HandleFailure(RpcException error, Uri server, Outbox outbox)
    {
        // After a damaged frame the same server is tried again, since it has the detectors' state. Otherwise the next is.
        preferred = error.StatusCode == StatusCode.DataLoss ? server : null;
        state = error.StatusCode switch
        {
            StatusCode.AlreadyExists => LinkState.Duplicate,
            StatusCode.ResourceExhausted => LinkState.Refused,
            _ => LinkState.Down,
        };
        servers.Note(server, answered: !LinkErrors.IsSilence(error));
        if (error.StatusCode == StatusCode.DataLoss)
        {
            var frame = outbox.Acknowledged;
            refused = (frame, refused.Frame == frame ? Math.Min(refused.Times + 1, MaxRefusals) : 1);
        }

        var problem = $"{server.Authority}: {LinkErrors.Describe(error)}";
        if (FatalFault(error, server) is { } fault)
        {
            return new ChannelFailure(channel, problem, fault);
        }

        if (loggedProblems.Count < 16 && loggedProblems.Add(problem))
        {
            log.LinkDown(channel, problem);
        }

        return null;
    }

    /// <summary>
    /// Whose fault it is, if the error ends the channel. With --once somebody is waiting, so fewer errors are retried.
    /// </summary>
    private Fault? FatalFault(RpcException error, Uri server) => error.StatusCode switch
    {
        StatusCode.InvalidArgument => Fault.Rig,
        _ when !node.Once => null,
        StatusCode.AlreadyExists or StatusCode.Unauthenticated or StatusCode.PermissionDenied => Fault.Call,
        StatusCode.ResourceExhausted or StatusCode.FailedPrecondition => Fault.Rig,
        StatusCode.DataLoss when refused.Times == MaxRefusals => Fault.Rig,
        _ when node.Servers.Contains(server) && (LinkErrors.IsWrongPort(error) || LinkErrors.TlsProblem(error) is not null) =>
            Fault.Call,
        _ => null,
    };
}
