using System.Text.Json.Serialization;

namespace Framewatch.Server.Cluster;

/// <summary>A channel on a server.</summary>
/// <param name="Channel">Its name.</param>
/// <param name="Run">The capture run that has it.</param>
/// <param name="Epoch">Of two servers that both report it, the one with the higher epoch has it.</param>
/// <param name="Cost">See <see cref="CapacityProbe.CostOf"/>.</param>
/// <param name="Movable">Its node follows a redirect.</param>
/// <param name="Busy">It is catching up or being sent at full speed, so only a drain moves it.</param>
/// <param name="Reaches">The urls of servers that its node can reach.</param>
internal sealed record ChannelLoad(
    string Channel, string Run, long Epoch, double Cost, bool Movable, bool Busy, string[] Reaches);

/// <summary>All that placement knows of a server.</summary>
/// <param name="Id">See <see cref="MemberState.Id"/>.</param>
/// <param name="Url">See <see cref="AdvertisedAddress.Url"/>.</param>
/// <param name="Capacity">In pixels a second; null until it is measured.</param>
/// <param name="Limit">The most channels that it takes.</param>
/// <param name="Draining">It takes no channel.</param>
/// <param name="Storing">No stream can start on a server that cannot store.</param>
/// <param name="Channels">Its channels, under the JSON name that servers of earlier releases use.</param>
internal sealed record ServerLoad(
    string Id, string Url, double? Capacity, int Limit, bool Draining, bool Storing,
    [property: JsonPropertyName("seats")] ChannelLoad[] Channels);
