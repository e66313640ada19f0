using Framewatch.Protos;

namespace Framewatch.Server.Pipeline;

/// <summary>Tells one node of the cluster's servers, each time that they change.</summary>
internal sealed class ServerListUpdates(Hello hello, IPlacement placement)
{
    private IReadOnlyList<ServerAddress> told = [];

    /// <summary>The servers if the node has not been told of just these, and otherwise none.</summary>
    public IReadOnlyList<ServerAddress> Take()
    {
        var servers = placement.Servers;
        if (!hello.Movable || ReferenceEquals(servers, told))
        {
            return [];
        }

        told = servers;
        return servers;
    }
}
