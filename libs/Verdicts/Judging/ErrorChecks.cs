namespace Framewatch.Testing;

/// <summary>Holds a box to <see cref="ErrorBehaviour"/>.</summary>
internal static class ErrorChecks
{
    private const string Recovery = "under_errors.recovery";

    /// <param name="box">What it showed.</param>
    /// <param name="expected">The limits.</param>
    /// <param name="marked">When the script said that the errors ended.</param>
    public static IEnumerable<Check> Of(Screen box, ErrorBehaviour expected, IReadOnlyList<double> marked)
    {
        var recording = box.Recording;
        if (expected.Broken is { } broken)
        {
            var seconds = box.Frames(box.IsBroken).Sum(frame => (double)recording.Duration[frame]);
            yield return Check.AtMost("under_errors.broken", "The time with a broken picture", seconds, broken.TotalSeconds, "s")
                .At(box.Showing(box.IsBroken));
        }

        if (expected.Recovery?.TotalSeconds is { } limit)
        {
            // A picture that plays for less than the hold between two faults has not recovered.
            var breaks = Stretch.Join(box.Showing(frame => !box.IsPlaying(frame)).Concat(recording.Outages), Waits.StableHold);
            var ends = marked.Count > 0 ? marked : expected.ErrorsEnd is { } end ? [end.TotalSeconds] : [];
            yield return ends.Count > 0
                ? AfterErrors(recording, breaks, ends, limit)
                : Check.AtMost(
                    Recovery, "The longest break", breaks.Select(gap => gap.Seconds).DefaultIfEmpty().Max(), limit, "s")
                    .At(breaks.Where(gap => gap.Seconds > limit));
        }
    }

    private static Check AfterErrors(Recording box, List<Stretch> breaks, IReadOnlyList<double> ends, double limit)
    {
        var waits = ends.Select(end => new Stretch(
            end, breaks.Where(gap => gap.Overlaps(new(end, end + Waits.StableHold))).Select(gap => gap.ToS).LastOrDefault(end)))
            .ToList();
        var unfinished = waits.Exists(wait => wait.ToS + Waits.StableHold > box.Seconds);
        var what = unfinished ? "The time without recovery, until the run ended," : "The time to recover";
        var check = Check.AtMost(Recovery, what, waits.Max(wait => wait.Seconds), limit, "s");
        return unfinished && check.Verdict == Verdict.Passed
            ? new Check(Recovery, Verdict.Error, "The run ended too soon after the errors to tell whether the box recovers.")
            : check.At(waits.Where(wait => wait.Seconds > limit));
    }
}
