using Framewatch.Server.Model;

namespace Framewatch.Server.Cluster;

/// <summary>A channel on a server.</summary>
/// <param name="Channel">Its name.</param>
/// <param name="Run">The capture run that has it.</param>
/// <param name="Epoch">Of two servers that both report it, the one with the higher epoch has it.</param>
/// <param name="Cost">See <see cref="CapacityProbe.CostOf"/>.</param>
/// <param name="Movable">Its node follows a redirect.</param>
/// <param name="Busy">It is catching up or being sent at full speed, so only a drain moves it.</param>
/// <param name="Reaches">The urls of servers that its node can reach.</param>
internal sealed record Seat(string Channel, string Run, long Epoch, double Cost, bool Movable, bool Busy, string[] Reaches);

/// <summary>All that placement knows of a server.</summary>
/// <param name="Id">See <see cref="MemberState.Id"/>.</param>
/// <param name="Url">See <see cref="AdvertisedAddress.Url"/>.</param>
/// <param name="Capacity">In pixels a second; null until it is measured.</param>
/// <param name="Limit">The most channels that it takes.</param>
/// <param name="Draining">It takes no channel.</param>
/// <param name="Storing">No stream can start on a server that cannot store.</param>
/// <param name="Seats">Its channels.</param>
internal sealed record ServerLoad(string Id, string Url, double? Capacity, int Limit, bool Draining, bool Storing, Seat[] Seats);

/// <summary>A stream that asks for a server.</summary>
/// <param name="Channel">Its name.</param>
/// <param name="Cost">See <see cref="CapacityProbe.CostOf"/>.</param>
/// <param name="Asker">The id of the server that the node has called.</param>
[GenerateSerializer, Alias("framewatch.application")]
internal sealed record Application(string Channel, double Cost, string Asker)
{
    /// <summary>The urls of servers that its node cannot reach.</summary>
    [Id(0)]
    public string[] Avoids { get; init; } = [];

    /// <summary>It stays with the asker or is refused.</summary>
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

/// <summary>The answer to an <see cref="Application"/>: a server, or why there is none.</summary>
[GenerateSerializer, Alias("framewatch.ruling")]
internal sealed record PlacementDecision(Assignment? Assignment, string Refusal = "", bool IsFull = false);
