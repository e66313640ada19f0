using System.Xml.Linq;
using Framewatch.Analysis;
using Framewatch.Settings;
using Framewatch.Testing;

namespace Framewatch.UnitTests;

public sealed class VerdictTests
{
    private static readonly Show Troubled = new()
    {
        Damage = [(5, 6, 2)],
        Frozen = (6, 9),
        Alarms = [("packet_loss", Health.Yellow, 5, 6), ("slicing", Health.Yellow, 5, 6), ("freeze", Health.Red, 7, 9)],
    };

    [Fact]
    public void With_no_specification_only_a_red_alarm_in_the_window_fails()
    {
        Assert.Equal(Verdict.Failed, Troubled.Judged().Verdict);
        Assert.Equal(Verdict.Passed,
            new Show { Alarms = [("blur", Health.Yellow, 2, 9), ("black", Health.Red, -1, -0.1)] }.Judged().Verdict);
    }

    [Theory]
    [InlineData("plms: LIMIT", 2000)]
    [InlineData("plms: {mean_max: LIMIT}", 181.8182)]
    [InlineData("plms: {yellow: LIMIT%}", 9.0909)]
    [InlineData("segments: {yellow: LIMIT%}", 18.1818)]
    [InlineData("segments: {red: LIMIT%}", 9.0909)]
    [InlineData("metrics: {plm: LIMIT}", 400)]
    [InlineData("metrics: {plm: {mean_max: LIMIT}}", 20)]
    [InlineData("alarms: {freeze: {longest: LIMIT}}", 2)]
    [InlineData("alarms: {any: {total: LIMIT}}", 3)]
    [InlineData("under_errors: {broken: LIMIT}", 1)]
    [InlineData("under_errors: {recovery: LIMIT}", 4)]
    [InlineData("under_errors: {recovery: LIMIT, errors_end: 7.5s}", 1.5)]
    public void A_limit_is_met_by_its_own_value_and_by_no_less(string specification, double value)
    {
        var met = Troubled.Judged(specification.Replace("LIMIT", $"{value}"));

        Assert.Equal((Verdict.Passed, value), (met.Verdict, met.Checks[1].Value));
        Assert.Equal(Verdict.Failed, Troubled.Judged(specification.Replace("LIMIT", $"{value - 0.01:0.####}")).Verdict);
    }

    [Fact]
    public void Alarms_of_one_cause_count_once_and_a_floor_holds_from_below()
    {
        Assert.Equal(2, Troubled.Judged("alarms: {any: 5}").Checks[1].Value);
        Assert.Equal(Verdict.Failed, Troubled.Judged("metrics: {blur: {min: 1.1}}").Verdict);
        Assert.Equal(Verdict.Error, Troubled.Judged("metrics: {audio_level: {min: -40}}").Verdict);
    }

    [Fact]
    public void An_incident_counts_once_and_a_kind_that_is_named_counts_burst_by_burst()
    {
        RecordedAlarm Burst(double at) => new("", "packet_loss", Health.Red, new(at, at + 1), 1, 1) { Incident = "one" };
        var box = new Show().Record() with { Alarms = [Burst(2), Burst(8)] };
        double? Counted(string limit) => Judge.Decide(
            new Trial(box, Profile.Default) { Specification = SpecificationReader.Parse($"alarms: {{{limit}}}") })
            .Findings.Checks[1].Value;

        Assert.Equal((1, 2, 2), (Counted("any: 0"), Counted("packet_loss: 0"), Counted("any: {total: 0s}")));
    }

    [Theory]
    [InlineData(5, 9, null, null)]
    [InlineData(-5, 25, null, Health.Red)]
    [InlineData(5, 25, 15.0, Health.Red)]
    [InlineData(5, 9, 9.5, Health.Red)]
    [InlineData(18.5, 25, 19.9, Health.Yellow)]
    [InlineData(15, 25, 22.0, null)]
    public void A_note_is_an_alarm_if_it_is_raised_in_the_window_or_fills_it_and_always_counts_by_name(
        double from, double to, double? raised, Health? severity)
    {
        // An alarm that is raised late is only yellow at first.
        var fault = new RecordedAlarm("", "freeze", Health.Yellow, new(from, to), 1, 1) { Reason = "a still after a cut" };
        var box = new Show { Notes = [new RecordedNote(fault, from + 0.8, from + 2, raised)] };

        var findings = box.Judged();

        Assert.Equal(severity == Health.Red ? Verdict.Failed : Verdict.Passed, findings.Verdict);
        Assert.Equal(severity, findings.Box!.Alarms.SingleOrDefault()?.Severity);
        Assert.Equal(severity is null ? fault.Reason : null, findings.Box.Notes.SingleOrDefault()?.Reason);
        Assert.Equal(severity == Health.Red, findings.Box.RedSegments > 0);
        Assert.Equal(severity is null ? 0 : 1, box.Judged("alarms: {any: 0}").Checks[1].Value);
        Assert.Equal(1, box.Judged("alarms: {freeze: 0}").Checks[1].Value);
    }

    [Fact]
    public void Recovery_counts_from_a_mark_and_needs_time_to_be_seen()
    {
        const string Specification = "under_errors: {recovery: 2s}";

        Assert.Equal(0.5, Troubled.Judged(Specification, null, new RunMark(Trial.ErrorsEndLabel, 8.5, [])).Checks[1].Value);
        Assert.Equal(
            Verdict.Error, new Show { Black = (18, 99) }.Judged(Specification, null, new RunMark("errors_end", 19, [])).Verdict);
        Assert.Equal(
            Verdict.Failed, new Show { Black = (8, 99) }.Judged(Specification, null, new RunMark("errors_end", 9, [])).Verdict);
    }

    [Theory]
    [InlineData(10, 10.02)]
    [InlineData(-0.5, 0.02)]
    [InlineData(19.9, 99)]
    [InlineData(-99, 0.1)]
    [InlineData(-99, 99)]
    public void A_gap_never_passes(double from, double to) =>
        Assert.Equal(Verdict.Error, new Show { Missed = (from, to) }.Judged().Verdict);

    [Fact]
    public void A_failure_stands_beside_a_small_gap_but_not_beside_a_large_one()
    {
        Assert.Equal(Verdict.Passed, new Show { Missed = (-0.5, -0.2) }.Judged().Verdict);
        Assert.Equal(Verdict.Failed, (Troubled with { Missed = (15, 16) }).Judged().Verdict);
        Assert.Equal(Verdict.Error, (Troubled with { Missed = (15, 99) }).Judged().Verdict);
    }

    [Fact]
    public void A_node_that_dies_during_an_outage_leaves_a_gap()
    {
        var recording = new RecordingBuilder(20, new Stretch(0, 20))
            .Build([new("", "no_video", Health.Red, new(-3, 12), 15, 0.5)]);

        Assert.Equal([new Stretch(12, 20)], recording.Gaps);
    }

    [Theory]
    [InlineData("", "sets no limit")]
    [InlineData("plms:\n  maximum: 3", "line 2: unknown key 'maximum' in plms")]
    [InlineData("metrics:\n  blurr: 3", "line 2: metrics.blurr is unknown; did you mean 'blur'")]
    [InlineData("metrics:\n  blur:", "metrics.blur sets no limit")]
    [InlineData("metrics:\n  blur: {min: 3, max: 2}", "no box can meet")]
    [InlineData("segments: {red: 5}", "must be at most 1")]
    [InlineData("alarms: {freeze: {longest: soon}}", "must be a time")]
    [InlineData("under_errors: {errors_end: 5s}", "needs recovery")]
    [InlineData("reference: {margin: 20}", "must be a percentage")]
    [InlineData("reference: {ignore: [blurry]}", "cannot hold 'blurry'")]
    public void A_wrong_specification_names_its_cause_in_one_line(string text, string cause)
    {
        var line = SpecificationReader.OneLine(Assert.Throws<SettingsException>(() => SpecificationReader.Parse(text)));

        Assert.Contains(cause, line);
        Assert.DoesNotContain('\n', line);
    }

    [Fact]
    public void Reports_keep_users_text_as_text()
    {
        const string Name = "<script>\"&\u0001😀";
        var (findings, chart) = Judge.Decide(new Trial((Troubled with { Missed = (1, 1.1) }).Record(), Profile.Default));
        var run = new TestRun
        {
            Id = "1",
            Name = Name,
            Channel = Name,
            DurationS = 20,
            Findings = findings,
            Tags = new Dictionary<string, string> { [Name] = Name },
        };

        var suite = XDocument.Load(new MemoryStream(JunitReport.Write(run, findings))).Root!.Element("testsuite")!;
        var page = HtmlReport.Write(run, chart, [], Name);

        Assert.Equal("<script>\"&?😀", (string?)suite.Attribute("name"));
        Assert.Equal((1, 1), (suite.Descendants("failure").Count(), suite.Descendants("error").Count()));
        Assert.DoesNotContain("<script", page);
        Assert.DoesNotContain("NaN", page);
        Assert.Contains("<svg", page);
    }
}
