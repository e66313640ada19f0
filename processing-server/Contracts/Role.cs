namespace Framewatch.Server;

/// <summary>What a user or a token may do. Each of the first three includes those before it; a node only sends.</summary>
public enum Role
{
    Viewer,
    Engineer,
    Admin,
    Node,
}

public static class Roles
{
    /// <summary>As users write it.</summary>
    public static string Name(this Role role) => role.ToString().ToLowerInvariant();

    internal static bool Includes(this Role held, Role needed) =>
        held == needed || (held != Role.Node && needed != Role.Node && held > needed);
}
