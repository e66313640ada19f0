using Framewatch.Analysis;
using Framewatch.Calibration;
using Framewatch.Settings;

namespace Framewatch.UnitTests.Calibration;

public sealed class CalibrationTests : IDisposable
{
    private static readonly AlarmKind Blur = AlarmKinds.Find("blur")!;
    private static readonly AlarmKind Exposure = AlarmKinds.Find("exposure")!;

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("framewatch-labels");

    public CalibrationTests() =>
        Array.ForEach(["a", "b", "c", "d"], name => File.WriteAllText(Path.Combine(folder.FullName, name), ""));

    [Fact]
    public void The_most_accurate_value_wins_and_the_lowest_wins_a_tie()
    {
        // 2 and 4 each get four of five right. The verification half would prefer 4, and has no say.
        MeasuredClip[] clips =
        [
            Clip(4, true), Clip(1, false), Clip(5, true), Clip(3, false), Clip(2, true),
            Clip(3.5, false, trains: false), Clip(9, true, trains: false),
        ];
        var result = CalibratedRule.Fit(Blur, new AlarmRule(0.5, 1.5), clips);
        Assert.Equal((2, 3), (result.Rule.Yellow, result.Rule.Red));
        Assert.Equal(1, CalibratedRule.Matches(result.Rule, result.Verification));
        Assert.False(result.BeatsGuessing);
        Assert.Equal(7, CalibratedRule.Fit(Blur, new AlarmRule(0.5, 7), clips).Rule.Red);
    }

    [Fact]
    public void Exposure_gets_a_threshold_on_each_side_that_has_bad_clips()
    {
        var before = new AlarmRule(178, 220) { YellowBelow = 78, RedBelow = 50 };
        MeasuredClip At(double value, bool bad) => new(Clip(0, bad).Label with { Kind = Exposure }, value, value);
        MeasuredClip[] dark = [At(20, true), At(40, true), At(60, false), At(190, false)];
        Assert.Equal(before with { YellowBelow = 40, RedBelow = 12 }, CalibratedRule.Fit(Exposure, before, dark).Rule);
        Assert.Equal(
            before with { YellowBelow = 40, RedBelow = 12, Yellow = 200 },
            CalibratedRule.Fit(Exposure, before, [.. dark, At(200, true)]).Rule);
    }

    [Theory]
    [InlineData(100, 5)]
    [InlineData(3, 1)]
    public void A_clips_value_is_what_it_holds_for_long_enough_to_raise_the_alarm(int length, double expected)
    {
        var frames = Enumerable.Range(0, length).Select(number =>
            new FrameResult(number, number * TimeSpan.FromMilliseconds(40), TimeSpan.FromMilliseconds(40))
            {
                ["blur"] = number switch { 0 => 9, >= 50 and < 80 => 5, _ => 1 },
            });
        var rule = new AlarmRule(2, 3) { YellowHold = TimeSpan.FromSeconds(1) };
        Assert.Equal(expected, MeasuredClip.Of(Clip(0, true).Label, rule, [.. frames]).High);
    }

    [Fact]
    public void The_halves_are_balanced_keep_a_source_together_and_ignore_the_rows_order()
    {
        var labels = Enumerable.Range(0, 40).Select(i => new Label($"{i}", "", Blur, i % 4 == 0, $"source {i / 4}", null))
            .ToList();
        var split = TrainingSplit.Assign(labels, 1);
        Assert.Equal([5, 5, 15, 15], split.CountBy(label => (label.Trains, label.Bad)).Select(count => count.Value).Order());
        Assert.All(split.GroupBy(label => label.Source), source => Assert.Single(source.DistinctBy(label => label.Trains)));
        Assert.Equal(split, TrainingSplit.Assign(Enumerable.Reverse(labels), 1));
        Assert.NotEqual(split, TrainingSplit.Assign(labels, 2));
    }

    [Fact]
    public void Scores_are_averaged_and_bad_below_four()
    {
        var labels = LabelTable.Read(
            "Viewing test\nFile;Artefact;MOS\na;Blur;4\nb;blur;3,99\nc;blur;3\nc;blur;5\nd;;5\n", folder.FullName, []);
        Assert.Equal([("a", false), ("b", true), ("c", false), ("d", false)], labels.Select(label => (label.Clip, label.Bad)));
    }

    [Theory]
    [InlineData("clip,kind,label\nz,blur,good", "line 2: there is no file 'z'")]
    [InlineData("clip,kind,label\na,blurr,good", "did you mean 'blur'?")]
    [InlineData("clip,kind,label\na,blur,1", "line 2: the label must be good or bad")]
    [InlineData("clip,kind,score\na,blur,70", "line 2: the score must be from 1")]
    [InlineData("clip,kind\na,blur", "line 2: the clip is not judged")]
    [InlineData("clip,kind,label,score\na,blur,good,2", "disagree")]
    [InlineData("clip,kind,label\na,blur,good\na,blur,bad", "line 3: this contradicts")]
    [InlineData("clip,label\na,good", "--only blur")]
    [InlineData("clip,kind,label\na,blur,good\nb,black,good\nc,,bad", "line 4: a bad clip needs its kind")]
    [InlineData("clip,kind,label\na,blur,good\nb,blur,good\nc,blur,bad", "blur has 2 good and 1 bad clips")]
    public void A_wrong_table_is_refused_before_any_clip_is_opened(string table, string expected) =>
        Assert.Contains(
            expected,
            Assert.Throws<SettingsException>(() => TrainingSplit.Assign(LabelTable.Read(table, folder.FullName, []), 1)).Message);

    [Fact]
    public void A_channel_follows_the_new_thresholds_unless_it_has_its_own()
    {
        var start =
            ProfileReader.Parse("channels:\n  own:\n    alarms: { blur: { yellow: 3 } }\n  plain: { require_sound: true }\n");
        var results = ProfileCalibration.Fit([Clip(1, false), Clip(2, true)], start.Shared);

        var calibrated = ProfileCalibration.Apply(results, start);

        Assert.Equal([2, 2, 3], new[] { null, "plain", "own" }.Select(channel => calibrated.For(channel).RuleFor(Blur).Yellow));
        Assert.True(calibrated.Shared.ReadsScene(Blur));
    }

    public void Dispose() => folder.Delete(recursive: true);

    private static MeasuredClip Clip(double value, bool bad, bool trains = true) =>
        new(new Label("", "", Blur, bad, "", trains), value, null);
}
