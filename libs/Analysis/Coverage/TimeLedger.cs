namespace Framewatch.Analysis;

/// <summary>
/// Divides a capture run's time into periods. Give it what happens in order. Time that nothing explains is a gap, so it can
/// never pass for analysed. It has no clock, and is not thread-safe.
/// </summary>
/// <param name="latest">The run's last stored period, if it is being carried on.</param>
public sealed class TimeLedger(Period? latest = null)
{
    private readonly List<Period> changed = [];
    private (TimeSpan End, TimeSpan Duration)? lastFrame;
    private bool isResting;

    /// <summary>The channel awaits its turn in a round robin, until its next frame.</summary>
    public void Rest() => isResting = true;

    public void AddFrame(DateTimeOffset captured, TimeSpan mediaTime, TimeSpan duration)
    {
        if (latest is { Kind: TimeKind.Analyzed } && lastFrame is { } last && !isResting)
        {
            var spacing = new FrameSpacing(
                (captured - latest.End).TotalSeconds, (mediaTime - last.End).TotalSeconds, last.Duration.TotalSeconds);
            if (spacing.IsSourcesBreak)
            {
                Append(TimeKind.Outage, captured, Health.Unknown);
            }
            else if (spacing.Pause > 0)
            {
                // A pause that began before this period was counted there, as an outage.
                var pauses = latest.Pauses + TimeSpan.FromSeconds(spacing.Pause);
                Record(latest with { Pauses = pauses < captured - latest.Start ? pauses : latest.Pauses });
            }
        }

        Add(TimeKind.Analyzed, captured, captured + duration, Health.Green);
        lastFrame = (mediaTime + duration, duration);
        isResting = false;
    }

    public void AddGap(DateTimeOffset start, DateTimeOffset end) => Add(TimeKind.Gap, start, end, Health.Unknown);

    /// <summary>Call it again as the outage goes on.</summary>
    /// <param name="start">When it began.</param>
    /// <param name="end">As far as it is known.</param>
    /// <param name="severity">Of its alarm; null while it has none.</param>
    public void AddOutage(DateTimeOffset start, DateTimeOffset end, Health? severity) =>
        Add(TimeKind.Outage, start, end, severity ?? Health.Unknown);

    /// <summary>The periods that began or grew since the last call, each as it now stands.</summary>
    public List<Period> TakeChanged()
    {
        List<Period> taken = [.. changed];
        changed.Clear();
        return taken;
    }

    private void Add(TimeKind kind, DateTimeOffset start, DateTimeOffset end, Health state)
    {
        if (latest is null)
        {
            Record(new Period(0, kind, start, end > start ? end : start) { State = state });
            return;
        }

        if (start > latest.End)
        {
            var isJitter = (start - latest.End).TotalSeconds <= FrameSpacing.MostJitter;
            var between = isResting ? TimeKind.Unscheduled : isJitter ? latest.Kind : TimeKind.Gap;
            Append(between, start, between == latest.Kind ? latest.State : Health.Unknown);
        }

        Append(kind, end, state);
    }

    /// <summary>Accounts for the time from the latest period's end, if <paramref name="end"/> is later than that.</summary>
    private void Append(TimeKind kind, DateTimeOffset end, Health state)
    {
        end = end > latest!.End ? end : latest.End;
        Record(kind == latest.Kind
            ? latest with { End = end, State = state > latest.State ? state : latest.State }
            : new Period(latest.Number + 1, kind, latest.End, end) { State = state });
    }

    private void Record(Period period)
    {
        if (changed is [.., var last] && last.Number == period.Number)
        {
            changed[^1] = period;
        }
        else
        {
            changed.Add(period);
        }

        latest = period;
    }
}
