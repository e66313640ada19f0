namespace Framewatch.Server;

/// <summary>
/// Who makes a request, as acknowledgements and the record of changes name them. A route takes it as a parameter.
/// </summary>
internal sealed record Actor(string Name)
{
    /// <summary>The signed-in user; with none, the address that the request came from.</summary>
    public static ValueTask<Actor> BindAsync(HttpContext context) => ValueTask.FromResult(new Actor(
        context.User.Identity is { IsAuthenticated: true, Name: { } name }
            ? name
            : $"guest at {context.Connection.RemoteIpAddress}"));
}
