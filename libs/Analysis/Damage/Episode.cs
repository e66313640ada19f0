namespace Framewatch.Analysis;

/// <summary>
/// Follows damage through time. It starts in one frame, stays in those that are predicted from it while its seams soften
/// and drift, and ends with the next intra picture.
/// </summary>
internal sealed class Episode
{
    private const double HalfLifeSeconds = 0.17;

    // Broadcasters send an intra picture at least this often.
    private static readonly TimeSpan Longest = TimeSpan.FromSeconds(2);

    private TimeSpan? lastDetected;
    private DamageMap? lastMap;

    /// <summary>The highest log-odds of damage since the episode began; outside an episode, those of the last frame.</summary>
    public double Certainty { get; private set; }

    /// <summary>The length of the last frame's seams, or in an episode what is left of earlier ones if that is more.</summary>
    public double Length { get; private set; }

    /// <param name="score">The frame's log-odds of damage. From 0 up, an episode begins or is renewed.</param>
    /// <param name="length">The length of its seams.</param>
    /// <param name="alarming">The length at which an alarm is raised by default. Below half of it, damage has healed.</param>
    /// <param name="frame">Its time.</param>
    public void Add(double score, double length, double alarming, FrameResult frame)
    {
        // No more than twice the alarming length is carried on, so the worst damage fades within a few frames of its repair.
        var left = Math.Min(Length, 2 * alarming) * Math.Pow(0.5, frame.Duration.TotalSeconds / HalfLifeSeconds);
        if (frame.Time - lastDetected <= Longest && Math.Max(length, left) >= alarming / 2)
        {
            Certainty = Math.Max(Certainty, score);
            Length = Math.Max(length, left);
        }
        else
        {
            Reset();
            Certainty = score;
            Length = length;
        }

        lastDetected = score >= 0 ? frame.Time : lastDetected;
    }

    /// <summary>Gives a frame whose seams have faded the last map, so that the damage is still drawn.</summary>
    public void CarryMap(FrameResult result) => lastMap = result.Damage ??= lastMap?.Copy();

    public void Reset()
    {
        lastDetected = null;
        lastMap = null;
    }

    public void Keep(Snapshot state)
    {
        state.Keep(ref lastDetected);
        Certainty = state.Exchange(Certainty);
        Length = state.Exchange(Length);
    }
}
