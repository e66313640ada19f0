namespace Framewatch.Server.Cluster;

/// <summary>Asks the dispatcher where channels belong, and decides locally when it does not answer.</summary>
internal sealed class PlacementClient(Planner planner, LoadReporter own, Peers peers, TimeProvider time)
{
    private static readonly TimeSpan CallTimeout = TimeSpan.FromSeconds(1.5);

    private long failedAt;

    /// <summary>Null while this server is in no cluster.</summary>
    public IDispatcher? Grain { get; set; }

    /// <summary>
    /// Until the cluster has noticed that the dispatcher's server is dead, each server plans for itself. Two may then choose
    /// differently, which the channel's epoch makes safe and the next balancing evens out. A refusal for a drain may rest on an
    /// old report, so that too is decided here.
    /// </summary>
    public async Task<PlacementDecision> PlaceAsync(PlacementRequest request, CancellationToken cancel) =>
        await AskAsync(grain => grain.PlaceAsync(request), cancel)
            is ({ Assignment: not null } or { IsFull: true }) and var decision
            ? decision
            : planner.Place(request, Loads());

    /// <summary>Nothing moves without the dispatcher.</summary>
    public async Task<List<Assignment>> RebalanceAsync(string server, CancellationToken cancel) =>
        await AskAsync(grain => grain.RebalanceAsync(server), cancel) ?? [];

    public PlacementDecision? PlaceHere(PlacementRequest request) =>
        Loads() is var loads && loads.Exists(load => load.Id == request.CalledServer) ? planner.Place(request, loads) : null;

    public List<Assignment> RebalanceHere(string server) => planner.Rebalance(server, Loads());

    private List<ServerLoad> Loads() => [own.Load(), .. peers.Heard().Select(peer => peer.Report.Load)];

    private async Task<T?> AskAsync<T>(Func<IDispatcher, Task<T>> ask, CancellationToken cancel)
        where T : class?
    {
        if (Grain is not { } grain || peers.Heard().Count == 0 || time.GetElapsedTime(Volatile.Read(ref failedAt)) < CallTimeout)
        {
            return null;
        }

        try
        {
            return await ask(grain).WaitAsync(CallTimeout, time, cancel);
        }
        catch (Exception) when (!cancel.IsCancellationRequested)
        {
            Volatile.Write(ref failedAt, time.GetTimestamp());
            return null;
        }
    }
}
