using CsCheck;
using Framewatch.Prediction;
using Framewatch.Settings;

namespace Framewatch.UnitTests;

public sealed class BitrateTests
{
    [Fact]
    public void The_papers_table_3_comes_out()
    {
        var prediction = BitratePrediction.Make(CurveSet.Paper, new RatePoint(100, 0.8), [0.7, 0.8, 0.9]);
        Assert.Equal("BBC Africa", prediction.Curve.Name);
        Assert.Equal([50.12, 124.60, 309.79], prediction.Targets.Select(target => target.Kbps!.Value));
        Assert.Equal([66.67, 100, 200], prediction.Targets.Select(target => target.RefinedKbps!.Value));
        Assert.Contains("CIF", prediction.CurvesFor);
        Assert.Empty(prediction.Warnings);
    }

    [Fact]
    public void A_point_on_a_curve_chooses_it() => Assert.All(
        CurveSet.Paper.Curves, curve => Assert.Same(curve, CurveSet.Paper.Nearest(new RatePoint(120, curve.SsimAt(120)))));

    [Fact]
    public void A_fit_recovers_the_curve_that_its_points_lie_on() =>
        Gen.Select(Gen.Double[0.005, 0.2], Gen.Double[-0.5, 0.9]).Sample(
            (c1, c2) =>
            {
                RatePoint[] points =
                    [.. new[] { 50.0, 130, 400, 800 }.Select(kbps => new RatePoint(kbps, (c1 * Math.Log(kbps)) + c2))];
                var curve = QualityCurve.Fit("clip", points)!;
                Assert.Equal(c1, curve.C1, 1e-9);
                Assert.Equal(c2, curve.C2, 1e-9);
                Assert.Equal(1, curve.R2!.Value, 1e-9);
            },
            seed: "0000000000001", threads: 1);

    [Fact]
    public void A_fit_is_that_of_least_squares()
    {
        var curve = QualityCurve.Fit("clip", [new(1, 0.1), new(Math.E, 0.4), new(Math.E * Math.E, 0.4)])!;
        Assert.Equal((0.15, 0.15, 0.75), (Math.Round(curve.C1, 9), Math.Round(curve.C2, 9), Math.Round(curve.R2!.Value, 9)));
    }

    [Fact]
    public void Refined_rates_take_their_decay_from_the_sets_clips()
    {
        var set = CurveSet.Paper with { Curves = [QualityCurve.Fit("clip", [new(100, 0.8), new(400, 0.9), new(1600, 0.95)])!] };
        var targets = BitratePrediction.Make(set, new(200, 0.6), [0.8, 1]).Targets;
        Assert.Equal([800, null], targets.Select(target => target.RefinedKbps));
        Assert.Equal(0.9, set.Through(new(200, 0.6)).SsimAt(3200), 1e-9);
    }

    [Theory]
    [InlineData(100, 1, 400, 1)]
    [InlineData(100, 0.9, 400, 0.8)]
    [InlineData(100, 0.8, 101, 0.9)]
    public void Quality_that_does_not_follow_the_rate_gives_no_curve(
        double kbps, double ssim, double nextKbps, double nextSsim) =>
        Assert.Null(QualityCurve.Fit("clip", [new(kbps, ssim), new(nextKbps, nextSsim)]));

    [Fact]
    public void What_the_curves_do_not_cover_is_said()
    {
        Assert.Contains("outside the rates", BitratePrediction.Make(CurveSet.Paper, new(8000, 0.97), [0.9]).Warnings[0]);
        Assert.Contains(
            "No curve is close", Assert.Single(BitratePrediction.Make(CurveSet.Paper, new(100, 0.4), [0.9]).Warnings));

        var flat = CurveSet.Paper with { Curves = [new("flat", 0.001, 0.9)], FromKbps = 50, ToKbps = 800 };
        var targets = BitratePrediction.Make(flat, new(100, 0.9046), [0.905, 0.908, 0.99]).Targets;
        Assert.Equal(
            [(148.41, false), (2980.96, true), (null, true)], targets.Select(target => (target.Kbps, target.Extrapolated)));
    }

    [Theory]
    [InlineData("")]
    [InlineData("0.7,,0.9")]
    [InlineData("0,7")]
    [InlineData("80")]
    [InlineData("NaN")]
    public void Targets_that_are_no_qualities_are_refused(string text) =>
        Assert.Throws<PredictionException>(() => BitratePrediction.ParseTargets(text));

    [Fact]
    public void A_set_reads_back_as_it_was_written_whatever_its_names()
    {
        var set = CurveSet.Paper with
        {
            Curves = [.. CurveSet.Paper.Curves, new("Ειδήσεις: \"8\" #1", 0.00002, -0.25, 0.5, 0.75), new("null", 0.1, 0.2)],
            FromKbps = 50,
            ToKbps = 800,
        };
        var read = CurveSetFile.Parse(CurveSetFile.Write(set));
        Assert.Equal(set.Curves, read.Curves);
        Assert.Equal(set, read with { Curves = set.Curves });
    }

    [Fact]
    public void Every_mistake_in_a_set_is_reported_with_its_line()
    {
        const string text = "codec: vp9\nwidth: 351\nheight: 288\ncurves:\n  - {name: a, c1: 0, c2: 1}\n  - {name: a, c1: 0.1}\n";
        Assert.Equal(
            [1, 2, 5, 6, 6], Assert.Throws<SettingsException>(() => CurveSetFile.Parse(text)).Problems.Select(one => one.Line));
        Assert.Contains("at least one curve", Assert.Throws<SettingsException>(() => CurveSetFile.Parse("")).Message);
    }
}
