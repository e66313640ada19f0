namespace Framewatch.Testing;

/// <summary>A test run, as the API gives it.</summary>
public sealed record TestRun
{
    public required string Id { get; init; }

    public required string Name { get; init; }

    public required string Channel { get; init; }

    public string? Reference { get; init; }

    public string? Baseline { get; init; }

    /// <summary>The name of a stored specification, or of the file that was sent.</summary>
    public string? Specification { get; init; }

    public IReadOnlyDictionary<string, string> Tags { get; init; } = new Dictionary<string, string>();

    public string StartedBy { get; init; } = "";

    public DateTimeOffset StartedAt { get; init; }

    public double DurationS { get; init; }

    /// <summary>Null while it runs, like all that follows.</summary>
    public Verdict? Verdict { get; init; }

    public string? Summary { get; init; }

    public double? PlmsMean { get; init; }

    public double? PlmsMax { get; init; }

    /// <summary>Left out of lists.</summary>
    public Findings? Findings { get; init; }

    /// <summary>Left out of lists.</summary>
    public IReadOnlyList<RunPicture>? Pictures { get; init; }
}

/// <summary>The worst frame of an alarm, which the run keeps as a JPEG.</summary>
public sealed record RunPicture(int Index, bool OfReference, string Kind, double AtS, long Frame);
