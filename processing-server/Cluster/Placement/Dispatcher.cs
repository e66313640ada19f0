namespace Framewatch.Server.Cluster;

/// <summary>The one grain that decides who owns a channel. Orleans keeps it alive on one of the servers.</summary>
[Alias("framewatch.dispatcher")]
internal interface IDispatcher : IGrainWithIntegerKey
{
    /// <summary>Null if the calling server has not reported to the dispatcher yet.</summary>
    [Alias("place")]
    Task<PlacementDecision?> PlaceAsync([Immutable] PlacementRequest request);

    [Alias("relieve")]
    Task<List<Assignment>> RebalanceAsync(string server);
}

/// <summary>Every server follows all the others' reports, so a new activation has nothing to load.</summary>
[GrainType("dispatcher")]
internal sealed class Dispatcher(PlacementClient placement) : Grain, IDispatcher
{
    public Task<PlacementDecision?> PlaceAsync(PlacementRequest request) => Task.FromResult(placement.PlaceHere(request));

    public Task<List<Assignment>> RebalanceAsync(string server) => Task.FromResult(placement.RebalanceHere(server));
}
