using Orleans.Concurrency;
using Orleans.Runtime.Services;

namespace Framewatch.Server.Cluster;

/// <summary>A grain service has one thread, so the work is done beside it.</summary>
[Reentrant]
internal sealed class PeerService(GrainId id, Silo silo, ILoggerFactory logs, PeerRequests requests)
    : GrainService(id, silo, logs), IPeer
{
    public Task<UpdateBatch> UpdatesAsync(Guid reader, bool eager) => Task.Run(() => requests.Updates.NextAsync(reader, eager));

    public Task<RemotePicture?> PictureAsync(PictureRequest request, long serial) =>
        Task.Run(() => requests.PictureAsync(request, serial));

    public Task<string> TransportAsync(string channel) => Task.FromResult(requests.Transport(channel));

    public Task<string> DrainAsync(bool draining) => Task.FromResult(requests.Drain(draining));
}

internal sealed class PeerClient(IServiceProvider services) : GrainServiceClient<IPeer>(services)
{
    public IPeer At(SiloAddress silo) => GetGrainService(silo);
}
