using Framewatch.Protos;
using Grpc.Core;

namespace Framewatch.Server.Pipeline;

/// <summary>What ingest asks of the cluster.</summary>
internal interface IPlacement
{
    /// <summary>The cluster's servers, for nodes. It is the same list until it changes, and empty for a server alone.</summary>
    IReadOnlyList<ServerAddress> Servers { get; }

    /// <summary>The url to send the node to; null if the channel is this server's.</summary>
    /// <exception cref="NotAdmittedException">No server takes it.</exception>
    Task<string?> RouteAsync(Sender sender, CancellationToken cancel);

    /// <summary>The stream's first picture has come, so its size is known. It is passed on if it does not fit.</summary>
    void Review(Sender sender);
}

/// <summary>The node will ask again every few seconds, so this is not logged each time.</summary>
internal sealed class NotAdmittedException(StatusCode status, string cause) : RpcException(new Status(status, cause));
