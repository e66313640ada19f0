namespace Framewatch.Media;

/// <summary>A source's nominal frame duration: what its header says, until steady timestamps say otherwise.</summary>
/// <param name="announced">The header's frames a second.</param>
/// <param name="byArrival">The timestamps are times of arrival, which are never steady, so their mean is taken.</param>
internal sealed class FrameRate(double announced, bool byArrival)
{
    private const int SteadyStepsNeeded = 8;
    private const int ArrivalsInMean = 32;

    /// <summary>Matroska rounds timestamps to milliseconds.</summary>
    private static readonly TimeSpan Jitter = TimeSpan.FromMilliseconds(1.5);

    private TimeSpan? duration;
    private TimeSpan? last;
    private TimeSpan steadyTime;
    private long steadySteps;

    public TimeSpan Next(TimeSpan? stamp, bool interlaced)
    {
        // Headers of interlaced streams often count fields.
        var rate = announced is >= 0.01 and <= 500 ? announced : 25;
        duration ??= TimeSpan.FromSeconds((interlaced && rate > 45 ? 2 : 1) / rate);
        if (byArrival && stamp - last is { } step)
        {
            steadySteps = Math.Min(steadySteps + 1, ArrivalsInMean);
            duration += ((step > Jitter ? step : Jitter) - duration) / steadySteps;
        }
        else if (stamp - last is { } now && now > Jitter && now < TimeSpan.FromSeconds(10))
        {
            var steady = steadySteps > 0 && (now - steadyTime / steadySteps).Duration() <= Jitter;
            steadySteps = steady ? steadySteps + 1 : 1;
            steadyTime = steady ? steadyTime + now : now;
            if (steadySteps >= SteadyStepsNeeded && (steadyTime - steadySteps * duration.Value).Duration() > Jitter)
            {
                duration = steadyTime / steadySteps;
            }
        }

        last = stamp;
        return duration!.Value;
    }
}
