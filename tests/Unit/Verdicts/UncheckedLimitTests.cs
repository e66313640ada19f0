using Framewatch.Analysis;
using Framewatch.Testing;

namespace Framewatch.UnitTests;

/// <summary>A limit that could not be checked never passes, and a box that gives no picture fails.</summary>
public sealed class UncheckedLimitTests
{
    private static readonly Recording NoSignal =
        new RecordingBuilder(20, new Stretch(0, 20)).Build([new("", "no_video", Health.Red, new(-3, 25), 28, 0.5)]);

    [Theory]
    [InlineData("alarms: {any: 0}\nreference: {metrics: {noise: 1}}", "name a reference")]
    [InlineData("alarms: {audio_silence: 0}", "no sound")]
    [InlineData("alarms: {no_audio: {longest: 1s}}", "no sound")]
    [InlineData("alarms: {transport: 0}", "no transport stream")]
    [InlineData("alarms: {slicing: 0}", "could not be measured")]
    public void A_limit_with_nothing_to_check_is_an_error(string specification, string cause)
    {
        var findings = Judged(new Show().Record() with { HasTransport = false }, specification);

        Assert.Equal(Verdict.Error, findings.Verdict);
        Assert.Contains(cause, findings.Summary);
    }

    [Fact]
    public void A_limit_on_an_alarm_that_is_switched_off_is_an_error()
    {
        var profile = ProfileReader.Parse("alarms: {freeze: off}").For("box");

        Assert.Equal(Verdict.Passed, Judged(new Show().Record(), "alarms: {freeze: 0}").Verdict);
        Assert.Contains("switched off", Judged(new Show().Record(), "alarms: {freeze: 0}", profile).Summary);
    }

    [Theory]
    [InlineData("segments: {red: 0%}", Verdict.Failed)]
    [InlineData("plms: 4000", Verdict.Failed)]
    [InlineData("metrics: {blur: 4}", Verdict.Failed)]
    [InlineData("alarms: {freeze: 0}", Verdict.Failed)]
    [InlineData("alarms: {no_video: 1}", Verdict.Passed)]
    public void A_box_with_no_signal_fails_every_limit_on_its_picture(string specification, Verdict verdict) =>
        Assert.Equal(verdict, Judged(NoSignal, specification).Verdict);

    [Fact]
    public void An_outage_counts_as_the_red_segments_that_it_would_have_filled()
    {
        var box = new Show().Record() with { Alarms = [new("", "no_video", Health.Red, new(5, 7), 2, 0.5)] };

        Assert.Equal(Verdict.Failed, Judged(box, "segments: {red: 5%}").Verdict);
    }

    [Fact]
    public void A_red_alarm_in_a_part_that_the_baseline_lacks_is_an_error()
    {
        Verdict Against(Show box) => Judge.Decide(
            new Trial(box.Record(), Profile.Default) { Reference = new Show().Record(seconds: 14), ReferenceIsBaseline = true })
            .Findings.Verdict;

        Assert.Equal(Verdict.Passed, Against(new Show()));
        Assert.Equal(Verdict.Error, Against(new Show { Alarms = [("blur", Health.Red, 15, 19)] }));
    }

    [Theory]
    [InlineData(6, Verdict.Error)]
    [InlineData(2, Verdict.Passed)]
    public void Pictures_that_the_source_leaves_out_are_counted_and_drawn(int ofThirty, Verdict verdict)
    {
        var builder = new RecordingBuilder(12, new Stretch(0, 12));
        var values = new FrameResult(0, default, default).Values.ToArray();
        foreach (var (number, slot) in Enumerable.Range(0, 400).Where(slot => slot % 30 < 30 - ofThirty).Index())
        {
            builder.Add(new RecordedFrame(1, number, slot * 0.04, slot * 0.04, 0.04, Health.Green, values));
        }

        var (findings, chart) = Judge.Decide(new Trial(builder.Build([]), Profile.Default));

        Assert.Equal(verdict, findings.Verdict);
        Assert.Equal(ofThirty * 0.4, findings.Box!.Time!.OutageS, 3);
        Assert.Contains(Health.Unknown, chart.State);
    }

    [Fact]
    public void A_pause_counts_when_a_decoder_has_held_its_last_pictures_back()
    {
        // Each second lacks its last ten pictures, and the two before those come out with the next second's first.
        var slots = Enumerable.Range(0, 400).Where(slot => slot % 25 < 15);
        var arrivals = slots.Select(slot => ((slot % 25 < 13 ? slot : (slot / 25 * 25) + 25) * 0.04, slot * 0.04));
        var findings = JudgedByTimes(arrivals, 0.04);

        Assert.Equal(Verdict.Error, findings.Verdict);
        Assert.Equal(4.8, findings.Box!.Time!.OutageS, 3);
    }

    [Fact]
    public void Film_that_is_pulled_down_has_no_pauses()
    {
        var times = Enumerable.Range(0, 400).Select(picture => ((picture / 2 * 5) + (picture % 2 * 2)) / 60.0);
        var findings = JudgedByTimes(times.Select(time => (time, time)), 1 / 60.0);

        Assert.Equal((Verdict.Passed, 12), (findings.Verdict, findings.Box!.Time!.AnalyzedS));
    }

    [Fact]
    public void A_value_never_reads_the_same_as_a_limit_that_it_misses() => Assert.Equal(
        "The highest blur was 10.324 px; the most allowed is 10.32 px.",
        new Show { Gain = 10.324 }.Judged("metrics: {blur: 10.32}").Summary);

    private static Findings JudgedByTimes(IEnumerable<(double Captured, double Media)> times, double duration)
    {
        var builder = new RecordingBuilder(12, new Stretch(0, 12));
        var values = new FrameResult(0, default, default).Values.ToArray();
        foreach (var (number, (captured, media)) in times.Index())
        {
            builder.Add(new RecordedFrame(1, number, captured, media, duration, Health.Green, values));
        }

        return Judge.Decide(new Trial(builder.Build([]), Profile.Default)).Findings;
    }

    private static Findings Judged(Recording box, string specification, Profile? profile = null) => Judge.Decide(
        new Trial(box, profile ?? Profile.Default) { Specification = SpecificationReader.Parse(specification) }).Findings;
}
