using Framewatch.Server.Storage;

namespace Framewatch.Server.Pipeline;

/// <summary>Decides which node may send which channel. Both methods throw an <c>RpcException</c> to refuse.</summary>
internal interface IChannelRights
{
    /// <summary>Runs before the stream takes a slot, so that a stranger cannot push the rightful node out of it.</summary>
    Task CheckAsync(Sender sender, CancellationToken cancel);

    /// <summary>Checks again in the transaction that claims the channel, and notes whose it is.</summary>
    Task TakeAsync(FramewatchDb db, Sender sender, ChannelRow channel, CancellationToken cancel);
}
