namespace Framewatch.Server.Model;

/// <summary>A server as the API shows it. <c>Storing</c> is false while the database is away or refuses results.</summary>
internal sealed record ServerView(
    string Name, string Version, DateTimeOffset StartedAt, string Database, bool Storing, string Simd, int Workers, double Load,
    long MemoryBytes, int Channels, int Viewers)
{
    /// <summary>Why not, as the database said it.</summary>
    public string? StorageProblem { get; init; }

    /// <summary>Room on SQLite's disk; null on PostgreSQL.</summary>
    public long? DiskFreeBytes { get; init; }

    /// <summary>Null unless that disk is so full that history is removed early.</summary>
    public string? DiskWarning { get; init; }

    /// <summary>Null until it has been measured.</summary>
    public double? CapacityPixelsPerS { get; init; }

    public double CarriedPixelsPerS { get; init; }

    public bool Draining { get; init; }

    /// <summary>The other servers that it hears.</summary>
    public int Peers { get; init; }

    /// <summary>Why it works alone on a shared database, or what else is wrong with its place in the cluster.</summary>
    public string? ClusterProblem { get; init; }

    /// <summary>The channels that it refuses because no server has room.</summary>
    public IReadOnlyList<string> Refused { get; init; } = [];
}
