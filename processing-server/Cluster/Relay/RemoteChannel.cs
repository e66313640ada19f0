using Framewatch.Server.Model;
using Framewatch.Server.Pipeline;

namespace Framewatch.Server.Cluster;

/// <summary>A channel that is, or has been, sent to another server, as that server reports it.</summary>
internal sealed class RemoteChannel(ChannelView view, Peer owner, TimeProvider time) : KnownChannel(view)
{
    public Peer Owner => owner;

    public override RemotePreviews Pictures { get; } = new(view.Name, owner, time);

    /// <summary>Returns whether viewers would see a difference.</summary>
    public bool Follow(ChannelView latest)
    {
        var before = View;
        View = latest;
        return latest.DiffersVisiblyFrom(before);
    }

    public override async Task<TransportView?> TransportAsync(CancellationToken cancel) =>
        await owner.AskAsync(peer => peer.TransportAsync(Name), cancel) is { } json
            ? PeerCodec.FromJson<TransportView?>(json)
            : null;

    public override async Task<byte[]?> JpegAsync(PreviewSize size, PreviewWorkers workers, CancellationToken cancel) =>
        (await owner.AskAsync(peer => peer.PictureAsync(new PictureRequest(Name, size.Width), 0), cancel))?.Bytes;
}
