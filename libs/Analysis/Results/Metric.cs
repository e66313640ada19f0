namespace Framewatch.Analysis;

/// <summary>One value that is measured on every frame.</summary>
/// <param name="Name">Its name in CSV, JSON and flags.</param>
/// <param name="Title">Its name for people.</param>
/// <param name="Unit">Empty for a plain number.</param>
/// <param name="Help">What it means, in a sentence.</param>
/// <param name="Min">The low end of a chart that shows its usual values; not a limit.</param>
/// <param name="Max">The high end of that chart.</param>
public sealed record Metric(string Name, string Title, string Unit, string Help, float Min, float Max)
{
    /// <summary>The name of each value, from 0 up, if the values are codes and not amounts.</summary>
    public IReadOnlyList<string>? Labels { get; init; }
}
