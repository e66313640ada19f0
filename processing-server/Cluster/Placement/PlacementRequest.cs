namespace Framewatch.Server.Cluster;

/// <summary>A stream that asks for a server.</summary>
/// <param name="Channel">Its name.</param>
/// <param name="Cost">See <see cref="CapacityProbe.CostOf"/>.</param>
/// <param name="CalledServer">The id of the server that the node has called.</param>
[GenerateSerializer, Alias("framewatch.application")]
internal sealed record PlacementRequest(string Channel, double Cost, string CalledServer)
{
    /// <summary>The urls of servers that its node cannot reach.</summary>
    [Id(0)]
    public string[] Avoids { get; init; } = [];

    /// <summary>It stays with the called server or is refused.</summary>
    [Id(1)]
    public bool Pinned { get; init; }

    // Earlier releases send a flag under id 2, so that id is not free.

    /// <summary>It takes whatever time is left over, so it always fits.</summary>
    [Id(3)]
    public bool Unpaced { get; init; }

    [Id(4)]
    public string Run { get; init; } = "";
}

/// <summary>Where a channel is to go.</summary>
[GenerateSerializer, Alias("framewatch.assignment")]
internal sealed record Assignment(string Channel, string Server, string Url);

/// <summary>The answer to a <see cref="PlacementRequest"/>: a server, or why there is none.</summary>
[GenerateSerializer, Alias("framewatch.ruling")]
internal sealed record PlacementDecision(Assignment? Assignment, string Refusal = "", bool IsFull = false);
