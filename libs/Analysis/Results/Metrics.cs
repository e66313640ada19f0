using System.Collections.Frozen;

namespace Framewatch.Analysis;

/// <summary>Every metric, in the order of the frames table. Later releases add to the end.</summary>
public static class Metrics
{
    public static IReadOnlyList<Metric> All { get; } = [.. Detectors.All.SelectMany(detector => detector.Metrics)];

    private static readonly FrozenDictionary<string, int> Indexes =
        All.Index().ToFrozenDictionary(entry => entry.Item.Name, entry => entry.Index, StringComparer.Ordinal);

    /// <summary>The metric's place in <see cref="All"/>, or -1.</summary>
    public static int IndexOf(string name) => Indexes.GetValueOrDefault(name, -1);

    public static Metric? Find(string name) => Indexes.TryGetValue(name, out var index) ? All[index] : null;
}
