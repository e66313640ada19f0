using Framewatch.Protos;

namespace Framewatch.Server;

/// <summary>The node at the other end of a stream.</summary>
internal sealed record Sender(Hello Hello, string Address, Caller Caller, NodeLink Link, NodeClock Clock, Peers Cluster)
{
    private IReadOnlyList<ServerAddress> told = [];

    /// <summary>The urls of the servers that the node last said it can reach.</summary>
    public string[] Reachable { get; set; } = [];

    public Action? OnFirstPicture { get; set; }

    /// <summary>The url of the server that the channel is being passed on to; empty if it must ask for one again.</summary>
    public string? MovingTo { get; set; }

    /// <summary>See <see cref="CapacityProbe.CostOf"/>. A file that is sent at full speed only takes what is left over.</summary>
    /// <param name="format">What it really sends; null until that is known.</param>
    public double Cost(FormatView? format)
    {
        var duty = Hello.Unpaced ? 0 : Hello.Duty > 0 ? Hello.Duty : 1;
        return format is null
            ? CapacityProbe.CostOf(duty * Hello.PixelsPerSecond, duty * Hello.FramesPerSecond)
            : CapacityProbe.CostOf(duty * format.FrameRate * format.Width * format.Height, duty * format.FrameRate);
    }

    /// <summary>The cluster's servers if the node has not been told of just these, and else none.</summary>
    public IReadOnlyList<ServerAddress> NewServers() =>
        Hello.Movable && Cluster.Addresses is var now && !ReferenceEquals(now, told) ? told = now : [];
}
