namespace Framewatch.Media;

/// <summary>A source's nominal frame duration: what its header says, until steady timestamps say otherwise.</summary>
internal sealed class FrameRate(double announced)
{
    private const int StepsToBelieve = 8;

    /// <summary>Matroska rounds timestamps to milliseconds.</summary>
    private static readonly TimeSpan Jitter = TimeSpan.FromMilliseconds(1.5);

    private TimeSpan? duration;
    private TimeSpan? last;
    private TimeSpan step;
    private int steadySteps;

    public TimeSpan Next(TimeSpan? stamp, bool interlaced)
    {
        // Headers of interlaced streams often count fields.
        var rate = announced is >= 0.01 and <= 500 ? announced : 25;
        duration ??= TimeSpan.FromSeconds((interlaced && rate > 45 ? 2 : 1) / rate);
        if (stamp - last is { } now && now > Jitter && now < TimeSpan.FromSeconds(10))
        {
            (steadySteps, step) = (now - step).Duration() <= Jitter ? (steadySteps + 1, step) : (1, now);
            if (steadySteps >= StepsToBelieve && (step - duration.Value).Duration() > Jitter + duration.Value / 10)
            {
                duration = step;
            }
        }

        last = stamp;
        return duration.Value;
    }
}
