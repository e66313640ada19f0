using System.Text.Json.Serialization;

namespace Framewatch.Server.Features;

/// <summary>A request to start a run. A misspelt field is refused, since the run would then test less than was meant.</summary>
/// <param name="Channel">The box under test.</param>
/// <param name="DurationS">The length of the window.</param>
/// <param name="Name">By default, the channel's.</param>
/// <param name="Reference">A channel that is fed the same stream.</param>
/// <param name="Baseline">A saved run, in place of a reference.</param>
/// <param name="Specification">The name of a stored specification; beside <paramref name="SpecificationYaml"/>, a title.</param>
/// <param name="SpecificationYaml">A specification for this run alone.</param>
/// <param name="Tags">Such as model, firmware, stream and error_level.</param>
/// <param name="StartedAt">By default, now. A window in the past is judged from what is still stored.</param>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record NewTestRun(
    string Channel,
    double DurationS,
    string? Name = null,
    string? Reference = null,
    string? Baseline = null,
    string? Specification = null,
    string? SpecificationYaml = null,
    Dictionary<string, string>? Tags = null,
    DateTimeOffset? StartedAt = null);
