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
        for (var turn = 0; ;)
        {
            var candidates = servers.Candidates();
            var server = preferred ?? candidates[turn++ % candidates.Count];
            var stored = run.Outbox.Acknowledged;
            try
            {
                if (await DeliverAsync(run, server, cancellation) is not { } redirect)
                {
                    return null;
                }

                (state, preferred) = (LinkState.Down, servers.Usable(redirect.Url));
                if (++redirects == 1)
                {
                    continue;
                }
            }
            catch (RpcException error)
            {
                cancellation.ThrowIfCancellationRequested();
                if (Suffer(error, server, run.Outbox) is { } failure)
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
        (hello.Movable, hello.Redirects, hello.WindowBytes) = (true, redirects, outbox.Capacity);
        hello.Unreachable.Add(servers.That(answered: false));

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
        (state, preferred, redirects) = (LinkState.Connected, server, 0);
        return await session.ExchangeAsync(outbox);
    }

    /// <summary>Takes note of a call that failed. Null if the problem may pass.</summary>
    private ChannelFailure? Suffer(RpcException error, Uri server, Outbox outbox)
    {
        // Only a stream that was refused a damaged frame goes back at once to the server that has its detectors.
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
        if (Blame(error, server) is { } blame)
        {
            return new ChannelFailure(channel, problem, blame);
        }

        if (loggedProblems.Count < 16 && loggedProblems.Add(problem))
        {
            log.LinkDown(channel, problem);
        }

        return null;
    }

    /// <summary>Somebody waits for a run that plays once, so fewer problems are waited out.</summary>
    private Fault? Blame(RpcException error, Uri server) => error.StatusCode switch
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
