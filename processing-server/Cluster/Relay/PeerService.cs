using Orleans.Concurrency;
using Orleans.Runtime.Services;
using Orleans.Services;

namespace Framewatch.Server;

/// <summary>What one server can ask of another. Only results and previews travel here, never a node's frames.</summary>
[Alias("framewatch.peer")]
internal interface IPeer : IGrainService
{
    /// <inheritdoc cref="NewsDesk.NextAsync"/>
    [Alias("news")]
    Task<Bulletin> NewsAsync(Guid reader, bool eager);

    /// <summary>Waits a moment for a picture other than the one with that serial. Null if there is none.</summary>
    [Alias("picture")]
    Task<RemotePicture?> PictureAsync(PictureWish wish, long serial);

    /// <summary>A <see cref="TransportView"/> as JSON.</summary>
    [Alias("transport")]
    Task<string> TransportAsync(string channel);

    /// <summary>Gives the <see cref="ServerView"/> as JSON.</summary>
    [Alias("drain")]
    Task<string> DrainAsync(bool draining);
}

/// <summary>A grain service has one thread, so the work is done beside it.</summary>
[Reentrant]
internal sealed class PeerService(GrainId id, Silo silo, ILoggerFactory logs, PeerDesk desk) : GrainService(id, silo, logs), IPeer
{
    public Task<Bulletin> NewsAsync(Guid reader, bool eager) => Task.Run(() => desk.News.NextAsync(reader, eager));

    public Task<RemotePicture?> PictureAsync(PictureWish wish, long serial) => Task.Run(() => desk.PictureAsync(wish, serial));

    public Task<string> TransportAsync(string channel) => Task.FromResult(desk.Transport(channel));

    public Task<string> DrainAsync(bool draining) => Task.FromResult(desk.Drain(draining));
}

internal sealed class PeerClient(IServiceProvider services) : GrainServiceClient<IPeer>(services)
{
    public IPeer At(SiloAddress silo) => GetGrainService(silo);
}
