namespace Framewatch.Testing;

/// <summary>All that a run is judged on.</summary>
/// <param name="Box">The box under test.</param>
/// <param name="Profile">Its thresholds, which hold for the reference too.</param>
public sealed record Trial(Recording Box, Profile Profile)
{
    /// <summary>The label of the marks from which recovery is counted.</summary>
    public const string ErrorsEndLabel = "errors_end";

    public Specification? Specification { get; init; }

    public Recording? Reference { get; init; }

    /// <summary>The reference was recorded at another time, so the stream may stand anywhere in it.</summary>
    public bool ReferenceIsBaseline { get; init; }

    public IReadOnlyList<RunMark> Marks { get; init; } = [];
}

/// <summary>A verdict with its grounds.</summary>
public sealed record Findings(Verdict Verdict, string Summary, IReadOnlyList<Check> Checks)
{
    public Measures? Box { get; init; }

    /// <summary>Over the run's own time.</summary>
    public Measures? Reference { get; init; }

    /// <summary>How much later the box shows the stream than the reference; null if they were not lined up.</summary>
    public double? DelayS { get; init; }

    public IReadOnlyList<RunMark> Marks { get; init; } = [];

    /// <summary>For a run that could not be judged at all.</summary>
    public static Findings OfError(string cause) => new(Verdict.Error, cause, [new Check(Judge.Measured, Verdict.Error, cause)]);
}

/// <summary>A recording in a few figures.</summary>
public sealed record Measures(
    int Frames, int Segments, int YellowSegments, int RedSegments, double? PlmsMean, double? PlmsMax,
    IReadOnlyList<RecordedAlarm> Alarms)
{
    internal const int MostAlarms = 200;

    public IReadOnlyList<RecordedAlarm> Notes { get; init; } = [];

    /// <summary>What became of the run's time; null in a run that 0.3.0 or an earlier release judged.</summary>
    public TimeAccount? Time { get; init; }

    internal static Measures Of(Recording recording, List<Segment> segments) => new(
        recording.Frames,
        segments.Count,
        segments.Count(segment => segment.State == Health.Yellow),
        segments.Count(segment => segment.State == Health.Red),
        segments.Average(segment => segment.Plms) is { } mean ? Math.Round(mean, 2) : null,
        segments.Max(segment => segment.Plms),
        [.. recording.Alarms.OrderByDescending(alarm => alarm.Severity).Take(MostAlarms).OrderBy(alarm => alarm.When.FromS)])
    {
        Notes = [.. recording.Notes.Take(MostAlarms)],
        Time = recording.Account(),
    };
}

public static class Judge
{
    internal const string Measured = "measured";

    /// <summary>A run with a gap cannot pass. It can still fail, if at least this share of it was measured.</summary>
    private const double EnoughToFail = 0.9;

    public static (Findings Findings, Chart Chart) Decide(Trial trial)
    {
        var (box, screen) = (trial.Box, new Screen(trial.Box, trial.Profile));
        var specification = trial.Specification ?? (trial.Reference is null ? Specification.NoRedAlarm : new Specification());
        var segments = box.Segments(trial.Profile.Plms);
        var comparison = trial.Reference is { } other
            ? new ReferenceComparison(
                screen, new Screen(other, trial.Profile), specification.Reference, trial.ReferenceIsBaseline)
            : null;
        List<Check> rig = [CoverageCheck.Of(Measured, "the box", box)];
        if (trial is { Reference: { } live, ReferenceIsBaseline: false })
        {
            rig.Add(CoverageCheck.Of("reference.measured", "the reference", live));
        }

        List<Check> checks =
        [
            .. LimitChecks.Of(box, segments, specification).Select(check => BlameForNoPicture(check, box)),
            .. specification.Alarms.SelectMany(limits => AlarmChecks.Of(box, limits, trial.Profile)),
            .. ErrorChecks.Of(
                screen, specification.UnderErrors,
                [.. trial.Marks.Where(mark => mark.Label == Trial.ErrorsEndLabel).Select(mark => mark.AtS)]),
            .. comparison?.Checks() ?? WithoutReference(specification),
        ];
        if (rig.Exists(check => check.Value > (1 - EnoughToFail) * box.Seconds))
        {
            checks = checks.ConvertAll(check => check.Verdict == Verdict.Error
                ? check
                : check with { Verdict = Verdict.Error, Detail = $"Too little was measured to tell. {check.Detail}" });
        }

        checks = [.. rig, .. checks];
        var deciding = checks.Find(check => check.Verdict == Verdict.Failed)
            ?? checks.Find(check => check.Verdict == Verdict.Error);
        var during = trial.Reference is null ? null : During(trial.Reference);
        var findings = new Findings(
            deciding?.Verdict ?? Verdict.Passed, deciding?.Detail ?? $"All {checks.Count} checks passed.", checks)
        {
            Box = Measures.Of(box, segments),
            Reference = during is null ? null : Measures.Of(during, during.Segments(trial.Profile.Plms)),
            DelayS = comparison?.Delay,
            Marks = trial.Marks,
        };
        return (findings, Chart.Of(box, comparison, specification));
    }

    /// <summary>Limits that cannot be checked must not pass, and the verdict is the box's if it gave no picture at all.</summary>
    private static Check BlameForNoPicture(Check check, Recording box) =>
        box.GaveNoPicture && check is { Verdict: Verdict.Error, Value: null }
            ? (check with { Verdict = Verdict.Failed, Detail = $"The box gave no picture. {check.Detail}" }).At(box.Outages)
            : check;

    private static IEnumerable<Check> WithoutReference(Specification specification) => specification.NeedsReference
        ? [new Check(
            "reference", Verdict.Error, "The specification has limits under 'reference'; name a reference or a baseline.")]
        : [];

    /// <summary>Without the frames before and after the run, and with only what segments are made of.</summary>
    private static Recording During(Recording whole)
    {
        var first = whole.Time.Count(time => time < 0);
        var kept = first..Math.Max(first, whole.Time.Count(time => time < whole.Seconds));
        return whole with
        {
            Number = whole.Number[kept],
            State = whole.State[kept],
            Values = new Dictionary<string, float[]> { ["plm"] = whole.Column("plm")[kept] },
            Alarms = [.. whole.Alarms.Where(alarm => alarm.When.Overlaps(whole.Window))],
            Notes = [.. whole.Notes.Where(note => note.When.Overlaps(whole.Window))],
        };
    }
}
