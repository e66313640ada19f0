namespace Framewatch.Testing;

/// <summary>A test run, as the API gives it.</summary>
public sealed record TestRun
{
    public required string Id { get; init; }

    public required string Name { get; init; }

    public required string Channel { get; init; }

    public string? Reference { get; init; }

    public string? Baseline { get; init; }

    /// <summary>The id of the run that the baseline named when this one started.</summary>
    public string? BaselineRun { get; init; }

    /// <summary>The name of a stored specification, or of the file that was sent.</summary>
    public string? Specification { get; init; }

    /// <summary>The specification as it was when the run started. Left out of lists.</summary>
    public string? SpecificationYaml { get; init; }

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

/// <summary>A frame that the run keeps as a JPEG: the worst of an alarm, or one that shows why a check failed.</summary>
/// <param name="Index">Its place among the run's pictures.</param>
/// <param name="OfReference">It is the reference's, and not the box's.</param>
/// <param name="Kind">The kind of alarm, the metric or the check that it shows.</param>
/// <param name="AtS">Its time from the run's start; negative if only a picture from before the run was kept.</param>
/// <param name="Frame">Its number.</param>
public sealed record RunPicture(int Index, bool OfReference, string Kind, double AtS, long Frame)
{
    /// <summary>The names of the failed checks that it is evidence of.</summary>
    public IReadOnlyList<string> Checks { get; init; } = [];
}
