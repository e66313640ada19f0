namespace Framewatch.Testing;

/// <summary>Whether all of a run's time was seen. Its value is the seconds that were not.</summary>
internal static class CoverageCheck
{
    /// <summary>Pauses too short for an alarm may take this share of a run that passes.</summary>
    private const double MostPaused = 0.1;

    public static Check Of(string name, string whose, Recording recording)
    {
        var (account, length) = (recording.Account(), Check.Amount(recording.Seconds, "s"));
        var gaps = recording.Gaps.Select(gap => gap.Within(recording.Window)).Where(gap => gap.Seconds > 0).ToList();
        var source = recording.SourceError is { } error ? $" The node could not read its source: {error.TrimEnd('.')}." : "";
        if (gaps.Count > 0)
        {
            var missing = Math.Round(gaps.Sum(gap => gap.Seconds), 3);
            var detail = $"The rig missed {Check.Amount(missing, "s")} of {length} of {whose}: {Causes(recording, gaps)}.";
            return new Check(name, Verdict.Error, detail + source, missing, 0).At(gaps);
        }

        var alarmed = Stretch.Join(recording.Outages);
        var outages = recording.BreaksOf(TimeKind.Outage);
        var pauses = Stretch.Except(outages, alarmed).FindAll(
            pause => !alarmed.Exists(alarm => alarm.FromS == pause.ToS || alarm.ToS == pause.FromS));
        var paused = pauses.Sum(pause => pause.Seconds);
        if (paused > MostPaused * recording.Seconds)
        {
            var detail =
                $"The source of {whose} left out {Check.Amount(paused, "s")} of {length}, in pauses that raised no alarm.";
            return new Check(name, Verdict.Error, detail, 0, 0).At(pauses);
        }

        if (recording.Frames == 0)
        {
            var verdict = recording.GaveNoPicture ? Verdict.Passed : Verdict.Error;
            return new Check(name, verdict, $"The node had no picture of {whose} to send.{source}", 0, 0);
        }

        var outage = account.OutageS > 0 ? $" For {Check.Amount(account.OutageS, "s")} its source gave none." : "";
        return new Check(name, Verdict.Passed, $"Every frame of {whose} was analysed.{outage}{source}", 0, 0);
    }

    private static string Causes(Recording recording, List<Stretch> gaps) => string.Join(
        "; ",
        recording.Breaks.Where(piece => gaps.Exists(piece.When.Overlaps)).Select(piece => piece.Kind).Distinct().Select(Cause)
            .DefaultIfEmpty(Cause(TimeKind.Gap)));

    private static string Cause(TimeKind kind) => kind switch
    {
        TimeKind.Unscheduled => "no node was sending it, or it awaited its turn in a round robin",
        TimeKind.Outage => "its source gave no picture, and no alarm told of that",
        _ => "its node was held up, or frames were dropped on the way",
    };
}
