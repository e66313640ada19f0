namespace Framewatch.Analysis;

/// <summary>
/// Follows damage through time. It strikes suddenly, stays in the frames that are predicted from that one while its seams
/// soften and drift, and is repaired by the next intra picture. The border of an inset looks the same, but just stays.
/// </summary>
/// <param name="alarming">The value at which the measure's alarm is raised by default.</param>
internal sealed class Episode(double alarming)
{
    /// <summary>Outside an episode, old seams weigh only enough for a picture that is wrecked from its first frame.</summary>
    private const double OldWeight = 0.2;

    private const double HalfLifeSeconds = 0.17;

    // Broadcasters send an intra picture at least this often.
    private static readonly TimeSpan Longest = TimeSpan.FromSeconds(2);

    private TimeSpan? struck;
    private double last;
    private DamageMap? lastMap;

    /// <summary>The measure with old seams in full if damage has struck lately, and else with <see cref="OldWeight"/>.</summary>
    /// <param name="measure">Takes the weight of old seams.</param>
    /// <param name="work">The frame's scans.</param>
    /// <param name="result">The frame's time.</param>
    public double Weigh(Func<double, double> measure, FrameWork work, FrameResult result)
    {
        if (!work.HasPrevious)
        {
            (struck, last, lastMap) = (null, 0, null);
        }

        var wary = measure(OldWeight);
        struck = wary >= alarming ? result.Time : struck;
        return result.Time - struck <= Longest ? measure(1) : wary;
    }

    /// <summary>
    /// The larger of the value and what is left of earlier ones, with their map while it still matters. No more than
    /// twice the alarming value is carried on, so even the worst damage has faded a few frames after its repair.
    /// </summary>
    public double Fade(double value, FrameResult result)
    {
        var left = Math.Min(last, 2 * alarming) * Math.Pow(0.5, result.Duration.TotalSeconds / HalfLifeSeconds);
        if (left >= alarming / 2 && left > value)
        {
            result.Damage ??= lastMap?.Copy();
        }

        lastMap = result.Damage;
        return last = Math.Max(value, left);
    }
}
