namespace Framewatch.Protos;

/// <summary>The limits that both ends of the node link keep to.</summary>
public static class LinkLimits
{
    /// <summary>Holds 4096x2160 10-bit 4:4:4 (50.6 MiB) that does not compress at all, with its sound.</summary>
    public const int MaxMessageBytes = 64 << 20;

    public const int MaxNameLength = 64;

    /// <summary>Longer descriptions of a source or its state are cut.</summary>
    public const int MaxTextLength = 500;

    /// <summary>The most servers that a message lists.</summary>
    public const int MaxServers = 64;

    public static readonly TimeSpan HeartbeatInterval = TimeSpan.FromSeconds(1);

    /// <summary>Why this cannot be the name of a channel or a node, or null if it can.</summary>
    public static string? NameProblem(string name)
    {
        if (string.IsNullOrWhiteSpace(name))
        {
            return "the name is empty";
        }

        if (name.Length > MaxNameLength)
        {
            return $"the name has {name.Length} characters; the limit is {MaxNameLength}";
        }

        // A name is one segment of a URL's path, and one item of a comma-separated list in a query.
        if (name is "." or ".." || name.Any(c => char.IsControl(c) || c is '/' or '\\' or ','))
        {
            return "a name cannot be '.' or '..', or hold a slash, a comma or a control character";
        }

        return name.Trim().Length == name.Length ? null : "a name cannot begin or end with a space";
    }
}
