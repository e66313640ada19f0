namespace Framewatch.Node;

/// <summary>How a node with more channels than it can decode takes them in turn.</summary>
public sealed record RoundRobinSettings
{
    /// <summary>How many channels are decoded at once; 0 decodes them all, all the time.</summary>
    public int Group { get; init; }

    /// <summary>How long each is decoded, from its first picture.</summary>
    public TimeSpan Dwell { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>How much longer a channel in alarm may stay.</summary>
    public TimeSpan Hold { get; init; } = TimeSpan.FromSeconds(30);
}
