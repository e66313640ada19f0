using Orleans.Concurrency;

namespace Framewatch.Server.Cluster;

/// <summary>The one grain that decides who owns a channel. Orleans keeps it alive on one of the servers.</summary>
[Alias("framewatch.dispatcher")]
internal interface IDispatcher : IGrainWithIntegerKey
{
    /// <summary>Null if the asker has not reported to the dispatcher yet.</summary>
    [Alias("place")]
    Task<PlacementDecision?> PlaceAsync([Immutable] Application stream);

    [Alias("relieve")]
    Task<List<Assignment>> RelieveAsync(string server);
}

/// <summary>Every server follows all the others' reports, so a new activation has nothing to load.</summary>
[GrainType("dispatcher")]
internal sealed class Dispatcher(Dispatch dispatch) : Grain, IDispatcher
{
    public Task<PlacementDecision?> PlaceAsync(Application stream) => Task.FromResult(dispatch.PlaceHere(stream));

    public Task<List<Assignment>> RelieveAsync(string server) => Task.FromResult(dispatch.RelieveHere(server));
}

/// <summary>The way to the dispatcher.</summary>
internal sealed class Dispatch(Planner planner, LoadReporter own, Peers peers, TimeProvider time)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1.5);

    private long failedAt;

    /// <summary>Null while this server is in no cluster.</summary>
    public IDispatcher? Grain { get; set; }

    /// <summary>
    /// While the dispatcher's own server is being found dead, each server plans for itself. Two may then choose differently,
    /// which the channel's epoch makes safe and the next balancing evens out. A refusal for a drain may rest on an old report, so
    /// that too is decided here.
    /// </summary>
    public async Task<PlacementDecision> PlaceAsync(Application stream, CancellationToken cancel) =>
        await AskAsync(grain => grain.PlaceAsync(stream), cancel) is ({ Assignment: not null } or { IsFull: true }) and var ruling
            ? ruling
            : planner.Place(stream, Loads());

    /// <summary>Nothing moves without the dispatcher.</summary>
    public async Task<List<Assignment>> RelieveAsync(string server, CancellationToken cancel) =>
        await AskAsync(grain => grain.RelieveAsync(server), cancel) ?? [];

    public PlacementDecision? PlaceHere(Application stream) =>
        Loads() is var loads && loads.Exists(load => load.Id == stream.Asker) ? planner.Place(stream, loads) : null;

    public List<Assignment> RelieveHere(string server) => planner.Relieve(server, Loads());

    private List<ServerLoad> Loads() => [own.Load(), .. peers.Heard().Select(peer => peer.Report.Load)];

    private async Task<T?> AskAsync<T>(Func<IDispatcher, Task<T>> ask, CancellationToken cancel)
        where T : class?
    {
        if (Grain is not { } grain || peers.Heard().Count == 0 || time.GetElapsedTime(Volatile.Read(ref failedAt)) < Patience)
        {
            return null;
        }

        try
        {
            return await ask(grain).WaitAsync(Patience, time, cancel);
        }
        catch (Exception) when (!cancel.IsCancellationRequested)
        {
            Volatile.Write(ref failedAt, time.GetTimestamp());
            return null;
        }
    }
}
