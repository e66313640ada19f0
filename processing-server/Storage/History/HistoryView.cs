using Framewatch.Server.Model;

namespace Framewatch.Server.Storage;

/// <summary>Values for a chart: one point for each frame when <c>StepMs</c> is 0, and otherwise one for each bucket.</summary>
internal sealed record HistoryView(long StepMs, double[] T, long[]? Frame, Health[] State, Dictionary<string, SeriesView> Series)
{
    /// <summary>What became of the range's time; null if some of it was stored by a release that kept no such account.</summary>
    public TimeAccount? Time { get; init; }

    public static HistoryView OfFrames(List<StoredFrame> frames, int[] metrics) => new(
        0,
        [.. frames.Select(frame => (frame.Captured - DateTimeOffset.UnixEpoch).TotalMilliseconds)],
        [.. frames.Select(frame => frame.Number)],
        [.. frames.Select(frame => frame.State)],
        Named(metrics, metric => new SeriesView(
            null, [.. frames.Select(frame => float.IsNaN(frame.Values[metric]) ? (float?)null : frame.Values[metric])], null)));

    public static HistoryView OfBuckets(long stepMs, List<(long Start, Summary Summary)> buckets, int[] metrics)
    {
        float?[] Column(int metric, Func<Statistics, double?> pick) =>
            [.. buckets.Select(bucket => bucket.Summary.Values[metric] is { Count: > 0 } value ? (float?)pick(value) : null)];

        return new HistoryView(
            stepMs,
            [.. buckets.Select(bucket => (double)bucket.Start)],
            null,
            [.. buckets.Select(bucket => bucket.Summary.State)],
            Named(metrics, metric => new SeriesView(
                Column(metric, value => value.Min), Column(metric, value => value.Mean), Column(metric, value => value.Max))));
    }

    private static Dictionary<string, SeriesView> Named(int[] metrics, Func<int, SeriesView> series) =>
        metrics.ToDictionary(metric => Metrics.All[metric].Name, series);
}

internal sealed record SeriesView(float?[]? Min, float?[] Mean, float?[]? Max);
