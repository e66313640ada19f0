namespace Framewatch.Server;

/// <summary>
/// Equal steps of time over a range. They start at multiples of the step, so a chart stays still as it is panned.
/// </summary>
internal sealed class Buckets
{
    private readonly Summary?[] summaries;
    private readonly long origin;

    /// <param name="range">What they must cover.</param>
    /// <param name="points">The most that there may be.</param>
    /// <param name="grainMs">The step is a multiple of this, so that no stored summary straddles two buckets.</param>
    public Buckets(TimeRange range, int points, long grainMs)
    {
        StepMs = (LeastStepMs(range, points) + grainMs - 1) / grainMs * grainMs;
        var from = range.From.ToUnixTimeMilliseconds();
        origin = from - (from % (points == 1 ? grainMs : StepMs));
        summaries = new Summary?[points];
    }

    public long StepMs { get; }

    /// <summary>Aligning the first bucket can cost one more, hence one fewer to divide by.</summary>
    public static long LeastStepMs(TimeRange range, int points) =>
        ((range.To.ToUnixTimeMilliseconds() - range.From.ToUnixTimeMilliseconds()) / Math.Max(1, points - 1)) + 1;

    public Summary At(DateTimeOffset time) =>
        summaries[Math.Clamp((time.ToUnixTimeMilliseconds() - origin) / StepMs, 0, summaries.Length - 1)] ??= new Summary();

    public HistoryView ToView(int[] metrics)
    {
        var filled = summaries.Index().Where(bucket => bucket.Item is not null);
        return HistoryView.OfBuckets(
            StepMs, [.. filled.Select(bucket => (origin + (bucket.Index * StepMs), bucket.Item!))], metrics);
    }
}
