using Orleans.Concurrency;
using Orleans.Runtime.Services;

namespace Framewatch.Server.Cluster;

/// <summary>A grain service has one thread, so the work is done beside it.</summary>
[Reentrant]
internal sealed class PeerService(GrainId id, Silo silo, ILoggerFactory logs, PeerRequests desk) : GrainService(id, silo, logs), IPeer
{
    public Task<UpdateBatch> NewsAsync(Guid reader, bool eager) => Task.Run(() => desk.News.NextAsync(reader, eager));

    public Task<RemotePicture?> PictureAsync(PictureRequest wish, long serial) => Task.Run(() => desk.PictureAsync(wish, serial));

    public Task<string> TransportAsync(string channel) => Task.FromResult(desk.Transport(channel));

    public Task<string> DrainAsync(bool draining) => Task.FromResult(desk.Drain(draining));
}

internal sealed class PeerClient(IServiceProvider services) : GrainServiceClient<IPeer>(services)
{
    public IPeer At(SiloAddress silo) => GetGrainService(silo);
}
