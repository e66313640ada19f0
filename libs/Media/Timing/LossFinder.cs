namespace Framewatch.Media;

/// <summary>
/// Finds the pictures that a grabber has lost, from the holes in its timestamps. One long step may also be jitter, or
/// a rate other than the announced one, so such a picture waits until those after it tell which: after jitter they are
/// back on schedule, after a loss they stay late, and at another rate they drift further. The schedule is a phase-locked loop.
/// </summary>
internal sealed class LossFinder<T>
{
    /// <summary>The most pictures that wait.</summary>
    private const int Window = 12;

    // These are in frame periods.
    private const double OnSchedule = 0.4;
    private const double Steady = 0.1;
    private const double WidestJitter = 0.85;

    // How much of each picture's lateness goes into the loop's phase, and into its period.
    private const double PhaseGain = 0.15;
    private const double PeriodGain = 0.005;

    /// <summary>A smaller share is the difference between two clocks, and no new rate.</summary>
    private const double RateTolerance = 0.02;

    /// <summary>The loop follows a smaller drift by itself, and within a window jitter could look like one.</summary>
    private const double LeastDrift = 0.07;

    private readonly List<(T Item, double Time, GrabberNote Note)> waiting = [];
    private double period;

    /// <summary>When the picture that was given last would have come with no jitter.</summary>
    private double? scheduled;

    /// <summary>The nominal frame period: the announced one, until the timestamps show another.</summary>
    public TimeSpan Period { get; private set; }

    public void Add(T item, TimeSpan time, TimeSpan announced, GrabberNote note)
    {
        if (Period == default)
        {
            Period = announced;
            period = announced.TotalSeconds;
        }

        waiting.Add((item, time.TotalSeconds, note));
    }

    /// <summary>The oldest picture with what lies before it; null while that is in doubt, unless no more will come.</summary>
    public (T Item, GrabberNote Before)? Take(bool ended)
    {
        if (waiting.Count == 0)
        {
            return null;
        }

        var (item, time, note) = waiting[0];
        if (scheduled is null || note.Outage is not null)
        {
            scheduled = time;
            note = note with { Lost = 0 };
        }
        else if (Unreported(ended) is { } lost)
        {
            note = note with { Lost = note.Lost + lost };
        }
        else
        {
            return null;
        }

        waiting.RemoveAt(0);
        return (item, note);
    }

    /// <summary>
    /// The pictures lost before the oldest, beyond those that the device has reported. It advances the schedule.
    /// </summary>
    private long? Unreported(bool ended)
    {
        // Each waiting picture's place in periods, if only reported pictures were lost, and by how many it is late.
        Span<double> places = stackalloc double[Window], late = stackalloc double[Window];
        var count = 0;
        for (var place = 0.0; count < Math.Min(Window, waiting.Count) && waiting[count].Note.Outage is null; count++)
        {
            place += 1 + waiting[count].Note.Lost;
            places[count] = place;
            late[count] = (waiting[count].Time - scheduled!.Value) / period - place;
        }

        late = late[..count];
        var isLast = ended || count == Window || count < waiting.Count;
        if (Math.Abs(late[0]) < OnSchedule || (late[0] > 0 ? Least(late) < OnSchedule : Most(late) > -OnSchedule))
        {
            Follow(places[0], Math.Clamp(late[0], -OnSchedule, OnSchedule), PhaseGain);
            return 0;
        }

        var isClearLoss =
            count >= 3 && Most(late[..3]) - Least(late[..3]) < Steady && Math.Abs(late[0] - Math.Round(late[0])) < 0.25;
        if (!isClearLoss && !isLast)
        {
            return null;
        }

        if (!isClearLoss && count >= Window / 2 && Drift(places[..count], late) is { } drift)
        {
            // The step into a new rate may be of either length.
            var steps = (waiting[0].Time - scheduled!.Value) / (period * Math.Max(1, 1 + drift));
            SetPeriod(period * (1 + drift), isSure: true);
            scheduled = waiting[0].Time;
            return steps - places[0] < WidestJitter ? 0 : (long)Math.Round(steps - places[0]);
        }

        // Those that are later still come after a further loss.
        var lateness = isClearLoss ? late[0] : MeanBelow(late, Least(late) + WidestJitter);
        var periods = Math.Abs(late[0]) < 0.5 ? 0 : Math.Round(lateness);
        Follow(places[0] + periods, periods == 0 ? late[0] : lateness - periods, periods > Window ? 1 : PhaseGain);
        return (long)Math.Max(0, periods);
    }

    /// <summary>Advances the schedule, and corrects it towards a picture that was late by <paramref name="error"/>.</summary>
    private void Follow(double periods, double error, double gain)
    {
        scheduled += (periods + gain * error) * period;
        SetPeriod(period * (1 + PeriodGain * error / Math.Max(1, periods)), isSure: false);
    }

    /// <summary>The share by which the period is out, if a straight line explains the lateness better than losses do.</summary>
    private static double? Drift(ReadOnlySpan<double> places, ReadOnlySpan<double> late)
    {
        var (middle, mean) = (MeanBelow(places, double.MaxValue), MeanBelow(late, double.MaxValue));
        double spread = 0, rise = 0, cosines = 0, sines = 0;
        for (var index = 0; index < late.Length; index++)
        {
            spread += Math.Pow(places[index] - middle, 2);
            rise += (places[index] - middle) * (late[index] - mean);
            cosines += Math.Cos(Math.Tau * late[index]);
            sines += Math.Sin(Math.Tau * late[index]);
        }

        var (slope, phase) = (rise / spread, Math.Atan2(sines, cosines) / Math.Tau);
        double offLine = 0, offSchedule = 0;
        for (var index = 0; index < late.Length; index++)
        {
            offLine += Math.Pow(late[index] - mean - slope * (places[index] - middle), 2);
            offSchedule += Math.Pow(Math.IEEERemainder(late[index] - phase, 1), 2);
        }

        // A half or a third of the rate also fits the schedule, but unlike a loss it makes every step long.
        var isSlower = slope > 0.5;
        for (var index = 1; index < late.Length; index++)
        {
            isSlower &= Math.Abs(late[index] - late[index - 1] - slope * (places[index] - places[index - 1])) < slope / 2;
        }

        var standardError = Math.Sqrt(offLine / (late.Length - 2) / spread);
        return (isSlower || offLine < offSchedule) && Math.Abs(slope) > Math.Max(LeastDrift, 4 * standardError) ? slope : null;
    }

    private void SetPeriod(double seconds, bool isSure)
    {
        period = Math.Max(seconds, 0.001);

        // The loop's own estimate varies with jitter, so it must differ by more before it becomes the nominal period.
        if (Math.Abs(period / Period.TotalSeconds - 1) > (isSure ? RateTolerance : 1.5 * RateTolerance))
        {
            Period = TimeSpan.FromSeconds(period);
        }
    }

    private static double Least(ReadOnlySpan<double> values) => Fold(values, Math.Min);

    private static double Most(ReadOnlySpan<double> values) => Fold(values, Math.Max);

    private static double Fold(ReadOnlySpan<double> values, Func<double, double, double> pick)
    {
        var found = values[0];
        foreach (var value in values)
        {
            found = pick(found, value);
        }

        return found;
    }

    private static double MeanBelow(ReadOnlySpan<double> values, double limit)
    {
        double sum = 0, count = 0;
        foreach (var value in values)
        {
            sum += value < limit ? value : 0;
            count += value < limit ? 1 : 0;
        }

        return sum / count;
    }
}
