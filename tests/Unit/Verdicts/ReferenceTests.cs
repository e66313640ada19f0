using Framewatch.Analysis;
using Framewatch.Testing;

namespace Framewatch.UnitTests;

public sealed class ReferenceTests
{
    private static readonly Show Damaged = new() { Damage = [(3, 4, 3), (9, 11, 5)] };

    [Theory]
    [InlineData(0, 25, 1)]
    [InlineData(-0.026, 50, 0.5)]
    [InlineData(7.31, 50, 2)]
    [InlineData(-8.5, 29.97, 0.7)]
    [InlineData(2.02, 59.94, 1.4)]
    [InlineData(9.9, 25, 1)]
    public void A_twin_passes_and_its_delay_is_found_whatever_its_rate_and_level(double delay, double rate, double gain)
    {
        var findings = (Damaged with { Delay = delay, Rate = rate, Gain = gain }).Judged(reference: Damaged);

        Assert.True(findings.Verdict == Verdict.Passed, findings.Summary);
        Assert.Equal(delay, findings.DelayS!.Value, 0.05);
    }

    [Fact]
    public void The_worse_box_fails_where_it_is_worse_and_the_better_passes()
    {
        var worse = new Show(2) { Damage = [(3, 4, 3), (9, 11, 12)] };

        var check = Assert.Single(worse.Judged(reference: Damaged).Checks, check => check.Verdict != Verdict.Passed);

        Assert.Equal(("reference.damage", Verdict.Failed), (check.Name, check.Verdict));
        Assert.Equal([new Stretch(11, 13)], check.Where);
        Assert.Equal(Verdict.Passed, Damaged.Judged(reference: worse).Verdict);
        Assert.Equal(Verdict.Passed, worse.Judged("reference: {margin: 100%, grace: 2s}", Damaged).Verdict);
    }

    [Fact]
    public void A_picture_of_another_size_has_a_wider_margin()
    {
        Verdict AgainstSmaller(double times) => Judge.Decide(
            new Trial(new Show { Damage = [(9, 11, times)] }.Record() with { Size = "1920x1080" }, Profile.Default)
            {
                Reference = Damaged.Record(10) with { Size = "1280x720" },
            }).Findings.Verdict;

        Assert.Equal([Verdict.Passed, Verdict.Failed], [AgainstSmaller(15), AgainstSmaller(30)]);
    }

    [Fact]
    public void Damage_of_its_own_fails_a_box_that_is_better_on_the_whole() =>
        Assert.Equal(Verdict.Failed, new Show(1) { Damage = [(15, 16, 3)] }.Judged(reference: Damaged).Verdict);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_box_that_never_plays_fails_although_it_cannot_be_lined_up(bool black)
    {
        var findings = (black ? new Show { Black = (-99, 99) } : new Show { Frozen = (-99, 99) })
            .Judged(reference: new Show { Damage = [(-99, 99, 9)] });

        Assert.Equal((Verdict.Failed, null), (findings.Verdict, findings.DelayS));
        Assert.Contains("while the reference played", findings.Summary);
    }

    [Fact]
    public void A_box_without_a_signal_fails_and_is_no_fault_of_the_rig()
    {
        var box = new RecordingBuilder(Show.Seconds, new Stretch(0, Show.Seconds))
            .Build([new RecordedAlarm("", "no_video", Health.Red, new Stretch(-5, 25), 30, 0.5)]);

        Assert.Empty(box.Gaps);
        Assert.Equal(
            Verdict.Failed, Judge.Decide(new Trial(box, Profile.Default) { Reference = Damaged.Record(10) }).Findings.Verdict);
    }

    [Fact]
    public void A_freeze_is_excused_by_the_references_freeze_or_wreck_and_by_nothing_else()
    {
        var box = new Show(3) { Frozen = (5, 8) };

        Assert.Equal(Verdict.Passed, box.Judged(reference: new Show { Black = (5, 8) }).Verdict);
        Assert.Equal(Verdict.Passed, box.Judged(reference: new Show { Damage = [(5, 8, 30)] }).Verdict);
        Assert.Equal(Verdict.Failed, box.Judged(reference: new Show { Frozen = (9, 12) }).Verdict);
    }

    [Fact]
    public void A_delay_that_changes_is_followed()
    {
        var stream = new Show { Frozen = (24, 26) };
        var trial = new Trial((stream with { Delay = 1, SlipsAt = 16 }).Record(seconds: 32), Profile.Default)
        {
            Reference = stream.Record(10, seconds: 32),
            Specification = SpecificationReader.Parse("reference: {grace: 0.1s}"),
        };

        Assert.Equal(Verdict.Passed, Judge.Decide(trial).Findings.Verdict);
    }

    [Fact]
    public void Another_stream_or_a_dead_reference_is_an_error()
    {
        Assert.Contains("could not be lined up", new Show { Stream = 2 }.Judged(reference: new Show()).Summary);
        Assert.Equal(Verdict.Error, new Show { Black = (-99, 99) }.Judged(reference: new Show { Black = (-99, 99) }).Verdict);
        Assert.Equal(Verdict.Error, new Show().Judged(reference: new Show { Missed = (7, 7.05) }).Verdict);
    }

    [Fact]
    public void Other_alarms_and_metrics_count_only_beyond_the_references()
    {
        var blurred = new Show(2) { Gain = 2, Alarms = [("blur", Health.Red, 4, 9)] };

        Assert.Contains("red blur alarm", blurred.Judged(reference: new Show()).Summary);
        Assert.Equal(Verdict.Passed, blurred.Judged(reference: new Show { Alarms = [("blur", Health.Yellow, 4, 9)] }).Verdict);
        Assert.Equal(Verdict.Passed, blurred.Judged("reference: {ignore: [blur], metrics: {blur: 1}}", new Show()).Verdict);
        Assert.Equal(Verdict.Failed, blurred.Judged("reference: {ignore: [blur], metrics: {blur: 0.9}}", new Show()).Verdict);
    }

    [Fact]
    public void A_stored_baseline_judges_only_what_it_holds()
    {
        Verdict Against(Show box) => Judge.Decide(new Trial(box.Record(), Profile.Default)
        {
            Reference = RecordingFile.Unpack(RecordingFile.Pack(Damaged.Record())),
            ReferenceIsBaseline = true,
        }).Findings.Verdict;

        Assert.Equal(Verdict.Passed, Against(Damaged with { Delay = 6 }));
        Assert.Equal(Verdict.Failed, Against(Damaged with { Delay = 6, Black = (5, 8) }));
        Assert.Equal(Verdict.Error, Against(Damaged with { Delay = 6, Black = (-5, -2) }));
    }
}
