namespace Framewatch.Server.Web;

/// <summary>The roles that an endpoint needs for reading (GET and HEAD) and for all else. Null lets anybody in.</summary>
internal sealed record AccessRule(Role? Read, Role? Change)
{
    /// <summary>Holds for an endpoint that states no rule.</summary>
    public static AccessRule Unstated { get; } = new(Role.Admin, Role.Admin);

    public static AccessRule Open { get; } = new(null, null);

    public static bool Reads(string method) => HttpMethods.IsGet(method) || HttpMethods.IsHead(method);

    public Role? For(string method) => Reads(method) ? Read : Change;
}

/// <summary>How a route, a group of routes or a gRPC service states who may call it. A route's rule beats its group's.</summary>
internal static class AccessRules
{
    public static T Allow<T>(this T endpoint, Role role)
        where T : IEndpointConventionBuilder => endpoint.WithMetadata(new AccessRule(role, role));

    public static T Allow<T>(this T endpoint, Role read, Role change)
        where T : IEndpointConventionBuilder => endpoint.WithMetadata(new AccessRule(read, change));

    /// <summary>Only for the health checks and for signing in.</summary>
    public static T AllowAnybody<T>(this T endpoint)
        where T : IEndpointConventionBuilder => endpoint.WithMetadata(AccessRule.Open);
}
