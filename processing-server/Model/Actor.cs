using System.Net;

namespace Framewatch.Server.Model;

/// <summary>
/// Who makes a request, as acknowledgements, changes and the audit log name them. A route takes it as a parameter.
/// </summary>
internal sealed record Actor(string Name, string Address = "")
{
    public static ValueTask<Actor> BindAsync(HttpContext context) => ValueTask.FromResult(Of(context));

    public static Actor Of(HttpContext context) =>
        Of(Caller.Of(context), context.Connection.RemoteIpAddress is { } address ? $"{Plain(address)}" : "");

    public static Actor Of(Caller? caller, string address) => new(
        caller?.Kind switch
        {
            null => "nobody",
            CallerKind.Guest => $"guest at {address}",
            CallerKind.Token or CallerKind.Process => $"token {caller.Name}",
            _ => caller.Name,
        },
        address);

    /// <summary>A dual-stack socket shows an IPv4 client as IPv6.</summary>
    public static IPAddress Plain(IPAddress address) => address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address;
}
