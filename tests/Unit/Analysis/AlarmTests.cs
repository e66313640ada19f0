using Framewatch.Analysis;

namespace Framewatch.UnitTests.Analysis;

public sealed class AlarmTests
{
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(40);
    private static readonly Profile Rules = With("noise", new AlarmRule(10, 20));

    [Fact]
    public void A_lasting_fault_is_yellow_after_its_hold_then_red_and_spans_its_bad_frames()
    {
        var tracker = new AlarmTracker(Rules);
        var changes = Series("noise", (10, 0), (30, 25), (1, 40), (30, 25), (40, 0))
            .SelectMany(result => tracker.Observe(result).Changes.Select(change => (result.Number, change))).ToArray();
        Assert.Equal(
            [(29, AlarmStep.Raised, Health.Yellow), (59, AlarmStep.Escalated, Health.Red), (95, AlarmStep.Cleared, Health.Red)],
            changes.Select(c => ((int)c.Number, c.change.Step, c.change.Alarm.Severity)));
        Assert.Equal(
            new Alarm(AlarmKinds.Find("noise")!, Health.Red, 10, 70, 10 * Tick, 71 * Tick, 40, 20, 40) { Raised = 30 * Tick },
            changes[^1].change.Alarm);
    }

    [Fact]
    public void Short_spells_do_not_add_up() =>
        Assert.Empty(Measuring.Judge(Series("noise", (15, 30), (10, 0), (15, 30), (10, 0), (15, 30)), Rules));

    [Fact]
    public void A_value_that_hovers_at_the_threshold_is_one_alarm()
    {
        var alarm = Assert.Single(Measuring.Judge(Series("noise", (25, 10), (60, 9.7), (10, 0), (25, 10.2)), Rules));
        Assert.Equal((0, 119, Health.Yellow), (alarm.FirstFrame, alarm.LastFrame, alarm.Severity));
    }

    [Fact]
    public void One_frame_of_transmission_damage_is_enough()
    {
        var alarm = Assert.Single(Measuring.Judge(Series("packet_loss", (5, 0), (1, 500), (5, 0)), Profile.Default));
        Assert.Equal((5, 5, Health.Red), (alarm.FirstFrame, alarm.LastFrame, alarm.Severity));
    }

    [Fact]
    public void Exposure_is_bad_on_both_sides()
    {
        var alarms = Measuring.Judge(Series("exposure", (60, 30), (30, 120), (60, 180)), Profile.Default);
        Assert.Equal(
            [(Health.Red, 30, 42), (Health.Yellow, 180, 174)], alarms.Select(a => (a.Severity, (int)a.Value, (int)a.Threshold)));
    }

    [Fact]
    public void Black_explains_exposure_unless_black_and_context_are_switched_off()
    {
        var results = Series("black", (75, 1));
        results.ForEach(result => result["exposure"] = 16);
        Assert.Equal("black", Assert.Single(Measuring.Judge(results, Profile.Default)).Kind.Name);
        var withoutBlack = With("black", new AlarmRule(1, 1) { Enabled = false });
        Assert.Empty(Measuring.Judge(results, withoutBlack));
        Assert.Equal("exposure", Assert.Single(Measuring.Judge(results, withoutBlack with { Context = false })).Kind.Name);
    }

    [Fact]
    public void An_outage_ends_picture_alarms_and_is_ended_by_the_next_frame()
    {
        var tracker = new AlarmTracker(Rules);
        var results = Series("noise", (30, 15), (1, 0));
        results[..30].ForEach(result => tracker.Observe(result));
        Assert.Empty(tracker.ObserveOutage(AlarmKinds.NoVideo, TimeSpan.FromSeconds(0.6)).Changes);
        Assert.Equal(
            [("no_video", AlarmStep.Raised), ("noise", AlarmStep.Cleared)],
            tracker.ObserveOutage(AlarmKinds.NoVideo, TimeSpan.FromSeconds(1)).Changes.Select(c => (c.Alarm.Kind.Name, c.Step)));
        Assert.Equal(Health.Red, tracker.ObserveOutage(AlarmKinds.NoVideo, TimeSpan.FromSeconds(3)).Health);
        var cleared = Assert.Single(tracker.Observe(results[30]).Changes).Alarm;
        Assert.Equal((30, 30 * Tick, 3), (cleared.FirstFrame, cleared.Start, cleared.Value));
    }

    [Fact]
    public void A_resumed_alarm_is_not_raised_again()
    {
        var results = Series("noise", (60, 15));
        var (first, second) = (new AlarmTracker(Rules), new AlarmTracker(Rules));
        results[..30].ForEach(result => first.Observe(result));
        second.Resume(30, 30 * Tick, first.Open);
        Assert.Empty(results[30..].SelectMany(result => second.Observe(result).Changes));
        Assert.Equal(Measuring.Judge(results, Rules), second.Open);
    }

    [Fact]
    public void Every_kind_is_explained_by_real_kinds_and_never_by_one_that_it_explains()
    {
        foreach (var kind in AlarmKinds.All)
        {
            Assert.All(kind.ExplainedBy, name => Assert.DoesNotContain(kind.Name, AlarmKinds.Find(name)!.ExplainedBy));
        }
    }

    [Fact]
    public void Plms_is_the_root_of_the_squares_above_the_frame_threshold()
    {
        var builder = new SegmentBuilder();
        var limits = new PlmsLimits(FrameThreshold: 100, Yellow: 400, Red: 1000);
        var ended = Series("plm", (48, 100), (1, 300), (1, 400), (50, 99), (2, 800))
            .Select(r => builder.Add(r, Health.Green, limits)).OfType<Segment>().ToArray();
        Assert.Equal([new(0, 50, 0, 500, Health.Yellow, Health.Green), new(50, 50, 0, 0, Health.Green, Health.Green)], ended);
        Assert.Equal(new Segment(100, 2, 0, 1131.37, Health.Red, Health.Green), builder.Current);
    }

    [Fact]
    public void A_segment_with_missed_frames_is_never_green()
    {
        var builder = new SegmentBuilder();
        var ended = Series("plm", (120, 0)).Where(result => result.Number is < 40 or > 55)
            .Select(r => builder.Add(r, r.Number == 70 ? Health.Red : Health.Green, new())).OfType<Segment>();
        Assert.Equal([(10, Health.Unknown), (6, Health.Red)], ended.Select(segment => (segment.Missed, segment.State)).ToArray());
    }

    private static Profile With(string kind, AlarmRule rule) =>
        Profile.Default with { Rules = Profile.Default.Rules.Add(kind, rule) };

    private static List<FrameResult> Series(string metric, params (int Frames, double Value)[] runs) =>
        [.. runs.SelectMany(run => Enumerable.Repeat(run.Value, run.Frames))
            .Select((value, n) => new FrameResult(n, n * Tick, Tick) { [metric] = value })];
}
