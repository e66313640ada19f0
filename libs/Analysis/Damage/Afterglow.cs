namespace Framewatch.Analysis;

/// <summary>
/// Lets a measure of damage fade instead of dropping. Damage is plainest on the frame where it strikes; later frames are
/// predicted from that one and stay wrong, but their seams soften and drift.
/// </summary>
/// <param name="ceiling">The most that is carried on, so that even the worst damage has faded a few frames after its repair.</param>
internal sealed class Afterglow(double ceiling)
{
    private const double HalfLifeSeconds = 0.17;

    private double last;
    private DamageMap? lastMap;

    /// <summary>The larger of the value and what is left of earlier ones. While that still alarms, so does their map.</summary>
    public double Follow(double value, FrameWork work, FrameResult result)
    {
        var left = work.HasPrevious ? Math.Min(last, ceiling) * Math.Pow(0.5, result.Duration.TotalSeconds / HalfLifeSeconds) : 0;
        if (left >= ceiling / 4 && left > value)
        {
            result.Damage ??= lastMap?.Copy();
        }

        lastMap = result.Damage;
        return last = Math.Max(value, left);
    }
}
