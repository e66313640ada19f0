using System.Net;
using System.Net.NetworkInformation;

namespace Framewatch.Media;

public static class NetworkCards
{
    /// <summary>The index of the interface with this name or address.</summary>
    /// <exception cref="MediaException">There is none.</exception>
    public static int IndexOf(string name, bool ipv6)
    {
        var all = NetworkInterface.GetAllNetworkInterfaces();
        var found = all.FirstOrDefault(card => card.Name == name
            || (IPAddress.TryParse(name, out var wanted)
                && card.GetIPProperties().UnicastAddresses.Any(own => own.Address.Equals(wanted))));
        var properties = found?.GetIPProperties() ?? throw new MediaException(
            $"there is no interface '{name}'; this machine has {string.Join(", ", all.Select(card => card.Name))}");
        return ipv6 ? properties.GetIPv6Properties().Index : properties.GetIPv4Properties().Index;
    }
}
