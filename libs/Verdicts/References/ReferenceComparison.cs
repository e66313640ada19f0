namespace Framewatch.Testing;

/// <summary>Judges a box by a reference that was fed the same stream. What both show is the stream's fault.</summary>
internal sealed class ReferenceComparison
{
    private const string LinedUp = "reference.lined_up";

    // A baseline's stream was started by hand, or by a script on another day.
    private const double BaselineDelay = 60;

    // Boxes stop and start a few frames apart, so the reference excuses what the box does this long before and after.
    private const double NearSeconds = 0.32;

    // Alarms rise after hold times that a slightly different value stretches.
    private const double NearAlarmSeconds = 1;

    // Scaling softens seams, so that the same damage can measure several times less in a picture of another size.
    private const double Margin = 0.5;
    private const double MarginAcrossSizes = 3;

    // Damage that is less than this apart is one event. It is the box's own if it is this many times what is allowed.
    private const double EventSeconds = 1;
    private const double OwnFrom = 3;

    // Beyond this many times the yellow threshold, a picture is lost anyway.
    private const float WorstDamage = 50;

    private readonly Grid box;
    private readonly Grid reference;
    private readonly ReferenceMargins margins;
    private readonly double maxDelay;
    private readonly int[]? shifts;
    private readonly float[] boxDamage;
    private readonly float[] referenceDamage;

    public ReferenceComparison(Screen box, Screen reference, ReferenceMargins margins, bool isBaseline)
    {
        this.box = new Grid(box);
        this.reference = new Grid(reference);
        this.margins = margins;
        maxDelay = isBaseline ? BaselineDelay : margins.MaxDelay.TotalSeconds;
        shifts = LineUp.Find(this.box, this.reference, maxDelay);
        boxDamage = DamageOf(this.box);
        referenceDamage = DamageOf(this.reference);
    }

    /// <summary>The median of how much later the box is; null if the two could not be lined up.</summary>
    public double? Delay => shifts?.Order().ElementAt(shifts.Length / 2) is { } shift
        ? Math.Round(box.Origin - reference.Origin - (shift * Grid.Step), 2) + 0
        : null;

    private IEnumerable<int> Cells => Enumerable.Range(0, box.Cells).Where(box.IsKnown);

    /// <summary>
    /// The box's red alarms that no other check covers. Transport errors are the stream's, whichever box it feeds.
    /// </summary>
    private IEnumerable<RecordedAlarm> ComparedAlarms => box.Screen.Recording.Alarms
        .Where(alarm => alarm is { Severity: Health.Red, IsOutage: false, Kind: not ("black" or "freeze") })
        .Where(alarm => alarm.Kind != AlarmKinds.Transport.Name)
        .Where(alarm => alarm.Cause != Screen.DamageCause && !margins.Ignore.Contains(alarm.Kind));

    private double Grace => margins.Grace.TotalSeconds;

    /// <summary>The reference's values at the box's times; as they were captured, if the two could not be lined up.</summary>
    public IEnumerable<(double Time, float Value)> ReferenceValues(string metric)
    {
        var values = reference.Screen.Recording.Column(metric);
        return shifts is null
            ? reference.Screen.Recording.Time.Zip(values)
            : Cells.Where(cell => reference.FrameAt(cell + shifts[cell]) >= 0)
                .Select(cell => (box.When(cell).FromS, values[reference.FrameAt(cell + shifts[cell])]));
    }

    public List<Check> Checks()
    {
        if (shifts is null)
        {
            return WithoutLineUp();
        }

        int Other(int cell) => cell + shifts[cell];
        return
        [
            Overlap(Other),
            Stopped(Other, Excuses(severeDamageToo: true)),
            Damage(Other),
            .. Alarms(Other),
            .. margins.Metrics.Select(limit => Mean(Other, limit.Metric, limit.Margin)),
        ];
    }

    private static float[] DamageOf(Grid grid) =>
        Array.ConvertAll(grid.Resample(grid.Screen.Damage), value => float.IsNaN(value) ? 0 : Math.Min(value, WorstDamage));

    private static bool[] Widen(bool[] cells, double seconds)
    {
        var (wide, reach) = (new bool[cells.Length], Grid.CellsIn(seconds));
        foreach (var cell in Enumerable.Range(0, cells.Length).Where(cell => cells[cell]))
        {
            wide.AsSpan(Math.Max(0, cell - reach)..Math.Min(cells.Length, cell + reach + 1)).Fill(true);
        }

        return wide;
    }

    /// <summary>
    /// With the delay unknown, the box fails if it is worse at every possible delay. Otherwise the verdict is an error.
    /// </summary>
    private List<Check> WithoutLineUp()
    {
        var (excuses, known) = (Excuses(severeDamageToo: false), Cells.Count());
        var tried = LineUp.Shifts(box, reference, maxDelay).Where(shift => shift % Grid.CellsIn(NearSeconds) == 0)
            .Where(shift => Cells.Count(cell => reference.IsKnown(cell + shift)) >= 0.75 * known).ToList();
        List<Check> failed =
        [
            .. new[]
            {
                tried.Select(shift => Stopped(cell => cell + shift, excuses)).MinBy(check => check.Value),
                tried.Select(shift => Damage(cell => cell + shift)).MinBy(check => check.Value),
            }.OfType<Check>().Where(check => check.Verdict == Verdict.Failed),
        ];
        var moves = Enumerable.Range(0, reference.Cells).Any(cell => reference.IsKnown(cell) && !reference.IsStopped(cell));
        var cause = moves
            ? $"The box could not be lined up with the reference within {Check.Amount(maxDelay, "s")}; feed both the same stream."
            : "The reference shows no moving picture, so there is nothing to compare the box with.";
        return failed.Count > 0 ? failed : [new Check(LinedUp, Verdict.Error, cause)];
    }

    /// <summary>A fault where the reference has nothing to show can be neither blamed nor excused.</summary>
    private Check Overlap(Func<int, int> other)
    {
        var alone = Cells.Where(cell => !reference.IsKnown(other(cell))).ToList();
        var alarmed = box.During(ComparedAlarms.Select(alarm => alarm.When));
        var doubtful = alone.FindAll(cell => box.IsStopped(cell) || boxDamage[cell] >= 1 || alarmed[cell]);
        var delay = $"The box is {Check.Amount(Math.Abs(Delay!.Value), "s")} {(Delay < 0 ? "ahead of" : "behind")} the reference";
        var rest = $"{delay}, which lacks {Check.Amount(alone.Count * Grid.Step, "s")} of the run";
        return (alone.Count, doubtful.Count * Grid.Step > Grace) switch
        {
            (0, _) => new Check(LinedUp, Verdict.Passed, $"{delay}.", Delay),
            (_, true) =>
                new Check(LinedUp, Verdict.Error, $"{rest}, where the box shows faults.", Delay).At(doubtful.Select(box.When)),
            _ when alone.Count > Cells.Count() / 2 => new Check(LinedUp, Verdict.Error, $"{rest}: more than half.", Delay),
            _ => new Check(LinedUp, Verdict.Passed, $"{rest}.", Delay),
        };
    }

    /// <summary>
    /// Where the box may stop: the reference stands still too, or shows severe damage that a good box would hide.
    /// </summary>
    private bool[] Excuses(bool severeDamageToo)
    {
        var still = reference.Screen.Recording.Column("freeze");
        bool Excuses(int cell) => reference.IsStopped(cell)
            || (reference.FrameAt(cell) is var frame and >= 0
                && (still[frame] > 0 || (severeDamageToo && reference.Screen.IsSeverelyDamaged[frame])));
        return Widen([.. Enumerable.Range(0, reference.Cells).Select(Excuses)], NearSeconds);
    }

    private Check Stopped(Func<int, int> other, bool[] excused) => Unexcused(
        "reference.playing", "The time that the box was black, frozen or without a signal while the reference played",
        box.IsStopped, other, excused);

    private IEnumerable<Check> Alarms(Func<int, int> other)
    {
        // What the reference shows is the stream's, even where its rules found a reason and the box's did not.
        var theirs = reference.Screen.Recording.Alarms.Concat(reference.Screen.Recording.Notes);
        var kinds = ComparedAlarms.GroupBy(alarm => alarm.Kind, alarm => alarm.When).ToList();
        if (kinds.Count == 0)
        {
            yield return new Check("reference.alarms", Verdict.Passed, "The box raised no red alarm of another kind.");
        }

        foreach (var kind in kinds)
        {
            // A reference that is black or frozen cannot show the stream's blur either.
            var hiding = AlarmKinds.Find(kind.Key)?.ExplainedBy ?? [];
            var shared = theirs.Where(alarm => alarm.Kind == kind.Key || alarm.IsOutage || hiding.Contains(alarm.Kind));
            var raised = box.During(kind);
            yield return Unexcused(
                $"reference.alarms.{kind.Key}", $"The time under a red {kind.Key} alarm that the reference did not share",
                cell => raised[cell], other, Widen(reference.During(shared.Select(alarm => alarm.When)), NearAlarmSeconds));
        }
    }

    private Check Unexcused(string name, string what, Func<int, bool> bad, Func<int, int> other, bool[] excused)
    {
        var cells = Cells.Where(cell => bad(cell) && reference.IsKnown(other(cell)) && !excused[other(cell)]).ToList();
        return Check.AtMost(name, what, cells.Count * Grid.Step, Grace, "s").At(cells.Select(box.When));
    }

    /// <summary>
    /// Damage is summed over time, so that a second at the yellow threshold is 1. Events that both show are pooled, because
    /// of two equal boxes each conceals some better. An event of the box's own counts in full.
    /// </summary>
    private Check Damage(Func<int, int> other)
    {
        var events = Stretch.Join(
            Cells.Where(cell => reference.IsKnown(other(cell)) && (boxDamage[cell] >= 1 || referenceDamage[other(cell)] >= 1))
                .Select(cell => new Stretch(cell - Grid.CellsIn(NearSeconds), cell + Grid.CellsIn(NearSeconds) + 1)),
            Grid.CellsIn(EventSeconds - (2 * NearSeconds)));
        var sameSize = box.Screen.Recording.Size == reference.Screen.Recording.Size;
        var margin = margins.Margin ?? (sameSize ? Margin : MarginAcrossSizes);
        double ours = 0, theirs = 0, own = 0, pooled = 0;
        List<Stretch> worse = [];
        foreach (var (from, to) in events)
        {
            var cells = Enumerable.Range((int)from, (int)(to - from))
                .Where(cell => box.IsKnown(cell) && reference.IsKnown(other(cell))).ToList();
            var a = Grid.Step * cells.Sum(cell => boxDamage[cell]);
            var b = Grid.Step * cells.Sum(cell => referenceDamage[other(cell)]);
            var excess = a - ((1 + margin) * b);
            ours = ours + a;
            theirs = theirs + b;
            if (a > OwnFrom * (1 + margin) * b)
            {
                own += excess;
            }
            else
            {
                pooled += excess;
            }

            worse.AddRange(cells.Where(cell => excess > 0 && boxDamage[cell] >= 1).Select(box.When));
        }

        var what = $"The box showed damage of {Check.Amount(Math.Round(ours, 1))} and the reference of "
            + $"{Check.Amount(Math.Round(theirs, 1))}. The excess over the margin of {Check.Amount(100 * margin, "%")}"
            + (sameSize ? "" : " between pictures of different sizes");
        return Check.AtMost("reference.damage", what, own + Math.Max(0, pooled), Grace).At(worse);
    }

    private Check Mean(Func<int, int> other, string metric, double margin)
    {
        var (ours, theirs) = (Values(box), Values(reference));
        var difference = Cells.Where(cell => reference.IsKnown(other(cell)))
            .Select(cell => (double?)(ours[cell] - theirs[other(cell)])).Where(value => !double.IsNaN(value!.Value)).Average();
        var worse = AlarmKinds.Find(metric)?.Direction switch
        {
            Direction.Above => difference,
            Direction.Below => -difference,
            _ => difference < 0 ? -difference : difference,
        };
        return Check.AtMost(
            $"reference.metrics.{metric}", $"The amount by which the mean {metric} is worse than the reference's", worse, margin,
            Metrics.Find(metric)!.Unit);

        float[] Values(Grid grid) => grid.Resample(grid.Screen.Recording.Column(metric));
    }
}
