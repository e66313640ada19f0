namespace Framewatch.Server;

/// <summary>
/// Who makes a request, as acknowledgements, changes and the audit log name them. A route takes it as a parameter.
/// </summary>
internal sealed record Actor(string Name, string Address = "")
{
    public static ValueTask<Actor> BindAsync(HttpContext context) => ValueTask.FromResult(Of(context));

    public static Actor Of(HttpContext context) =>
        Of(Caller.Of(context), context.Connection.RemoteIpAddress is { } address ? $"{Perimeter.Plain(address)}" : "");

    public static Actor Of(Caller? caller, string address) => new(
        caller?.Kind switch
        {
            null => "nobody",
            CallerKind.Guest => $"guest at {address}",
            CallerKind.Token or CallerKind.Process => $"token {caller.Name}",
            _ => caller.Name,
        },
        address);
}
