using Framewatch.Server.Model;

namespace Framewatch.Server.Storage;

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
        // Rounded up to a multiple of the grain.
        StepMs = (LeastStepMs(range, points) + grainMs - 1) / grainMs * grainMs;
        var from = range.From.ToUnixTimeMilliseconds();
        origin = from - (from % (points == 1 ? grainMs : StepMs));
        summaries = new Summary?[points];
    }

    public long StepMs { get; }

    /// <summary>Aligning the first bucket can cost one more, hence one fewer to divide by.</summary>
    public static long LeastStepMs(TimeRange range, int points) =>
        ((range.To.ToUnixTimeMilliseconds() - range.From.ToUnixTimeMilliseconds()) / Math.Max(1, points - 1)) + 1;

    public Summary At(DateTimeOffset time) => summaries[IndexOf(time)] ??= new Summary();

    /// <summary>Gives the buckets that meet a stretch of time at least this state.</summary>
    /// <param name="start">Of the stretch.</param>
    /// <param name="end">Of the stretch.</param>
    /// <param name="state">The state.</param>
    /// <param name="addsPoints">Whether buckets that hold no frame are shown for it.</param>
    public void Worsen(DateTimeOffset start, DateTimeOffset end, Health state, bool addsPoints)
    {
        var first = IndexOf(start);
        for (var index = first; index <= Math.Max(first, IndexOf(end.AddMilliseconds(-1))); index++)
        {
            if (addsPoints)
            {
                summaries[index] ??= new Summary();
            }

            summaries[index]?.Worsen(state);
        }
    }

    public HistoryView ToView(int[] metrics)
    {
        var filled = summaries.Index().Where(bucket => bucket.Item is not null);
        return HistoryView.OfBuckets(
            StepMs, [.. filled.Select(bucket => (origin + (bucket.Index * StepMs), bucket.Item!))], metrics);
    }

    private long IndexOf(DateTimeOffset time) =>
        Math.Clamp((time.ToUnixTimeMilliseconds() - origin) / StepMs, 0, summaries.Length - 1);
}
