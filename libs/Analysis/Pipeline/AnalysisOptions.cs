namespace Framewatch.Analysis;

/// <summary>How a channel's frames are shared among workers. It never changes a value.</summary>
public enum Parallelism
{
    /// <summary>Whole frames while the workers are busy, and stripes of a large picture while some are idle.</summary>
    ByLoad,

    /// <summary>All workers share every step of a frame, cut into stripes: the lowest delay.</summary>
    Stripes,

    /// <summary>One worker for each frame: the highest throughput.</summary>
    Frames,
}

public sealed record AnalysisOptions
{
    public SimdLevel Simd { get; init; } = SimdSupport.Best;

    public Parallelism Parallelism { get; init; }

    /// <summary>The metrics to measure, by name; null for all. The others are blank.</summary>
    public IReadOnlySet<string>? Only { get; init; }

    /// <summary>How many stripes a picture is cut into, in place of the count that suits the cache.</summary>
    internal int? Stripes { get; init; }

    /// <summary>Models to try in place of the built-in ones.</summary>
    internal DamageModels? DamageModels { get; init; }
}
