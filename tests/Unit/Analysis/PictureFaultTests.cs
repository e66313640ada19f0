using Framewatch.Analysis;
using static Framewatch.UnitTests.Analysis.Measuring;

namespace Framewatch.UnitTests.Analysis;

[Collection(nameof(Landscape))]
public sealed class PictureFaultTests(Landscape landscape)
{
    private const string Still = "trim=end_frame=10,tpad=stop_mode=clone:stop=65";
    private const string Clock = "split[a][b];[a]" + Still + "[s];[b]scale=96:40[c];[s][c]overlay=270:160";

    [Theory]
    [InlineData("null", "")]
    [InlineData("null", "-c:v mpeg2video -q:v 3")]
    [InlineData("tinterlace=interleave_top,setpts=N/25/TB", "-r 25 -c:v mpeg2video -q:v 3 -flags +ildct+ilme")]
    [InlineData("crop=640:270,pad=640:360:0:45", "")]
    [InlineData("fade=out:25:200", "")]
    [InlineData("eq=brightness=0.4*eq(n\\,20):eval=frame", "")]
    [InlineData("vflip=enable=gte(n\\,30)", "")]
    [InlineData("fps=50", "")]
    public async Task Clean_pictures_raise_nothing(string filter, string codec) =>
        Assert.Empty((await FileAsync(landscape.Film(filter, codec))).Kinds);

    [Theory]
    [InlineData("blur", "gblur=sigma=2")]
    [InlineData("blur", "scale=128:72,scale=640:360")]
    [InlineData("blur", "boxblur=3:2,noise=alls=4:allf=t")]
    [InlineData("noise", "noise=alls=16:allf=t")]
    [InlineData("ringing", "fftfilt=dc_Y=0:weight_Y=lt(X\\,W*1.15)*lt(Y\\,H*1.02)")]
    [InlineData("exposure", "lutyuv=y=16+(val-16)*0.2")]
    [InlineData("exposure", "lutyuv=y=min(235\\,val+130)")]
    [InlineData("contrast", "lutyuv=y=110+(val-128)*0.15")]
    [InlineData("contrast", "drawbox=c=blue:t=fill")]
    [InlineData("flicker", "eq=brightness=0.08*sin(n*1.1):eval=frame")]
    [InlineData("flicker", "drawbox=c=black:t=fill:enable=mod(n\\,2)")]
    [InlineData("freeze", Still + ",noise=alls=4:allf=t")]
    [InlineData("black", "lutyuv=y=29:u=128:v=128,noise=c0s=4:c0f=t")]
    [InlineData("black", "drawbox=c=black:t=fill,drawbox=270:170:100:20:white:fill")]
    public async Task A_fault_raises_its_own_alarm_and_no_other(string kind, string filter) =>
        Assert.Equal([kind], (await FileAsync(landscape.Film(filter))).Kinds);

    [Theory]
    [InlineData("null")]
    [InlineData("scale=1100:700")]
    [InlineData("crop=630:350:3:5")]
    public async Task Blocking_is_found_on_any_grid(string display)
    {
        var coarse = await FileAsync(landscape.Show(landscape.Film("trim=end_frame=30", "-c:v mpeg2video -q:v 31"), display));
        var fine = await FileAsync(landscape.Show(landscape.Film("trim=end_frame=30", "-c:v mpeg2video -q:v 3"), display));
        Assert.Equal(["blocking"], coarse.Kinds);
        Assert.DoesNotContain("blocking", fine.Kinds);
    }

    [Fact]
    public async Task Edges_that_line_up_in_a_tiny_picture_are_not_blocking() =>
        Assert.DoesNotContain("blocking", (await FileAsync(landscape.Generate("testsrc2=s=160x90"))).Kinds);

    [Fact]
    public async Task Blocking_is_found_in_a_small_picture() =>
        Assert.Contains("blocking", (await FileAsync(landscape.Film("crop=256:144", "-c:v mpeg2video -q:v 31"))).Kinds);

    [Theory]
    [InlineData("smptebars=s=720x576")]
    [InlineData("smptehdbars=s=640x360")]
    [InlineData("pal100bars=s=640x360,noise=alls=4:allf=t")]
    [InlineData("pal75bars=s=480x360,pad=640:360:80:0")]
    public async Task Colour_bars_are_one_alarm(string source) =>
        Assert.Equal(["test_pattern"], (await FileAsync(landscape.Generate(source))).Kinds);

    [Theory]
    [InlineData("testsrc2=s=640x360")]
    [InlineData("testsrc2=s=1280x720")]
    [InlineData("testsrc=s=640x360")]
    [InlineData("mandelbrot=s=480x360")]
    public async Task Moving_test_cards_raise_nothing(string source) =>
        Assert.Empty((await FileAsync(landscape.Generate(source))).Kinds);

    [Fact]
    public async Task A_freeze_runs_from_its_first_repeated_frame_and_turns_red()
    {
        var alarm = Assert.Single((await FileAsync(landscape.Film(Still))).Alarms);
        Assert.Equal(("freeze", Health.Red, 10, 74), (alarm.Kind.Name, alarm.Severity, alarm.FirstFrame, alarm.LastFrame));
    }

    [Theory]
    [InlineData("testsrc2=s=320x180")]
    [InlineData("testsrc2=s=1280x720")]
    [InlineData("testsrc=s=640x360")]
    [InlineData("mandelbrot=s=480x360")]
    public async Task A_test_card_that_stops_is_a_freeze(string source)
    {
        var run = await FileAsync(landscape.Generate($"{source},select=not(between(n\\,40\\,69)),fps=25", seconds: 3.6));
        Assert.Equal(["freeze"], run.Kinds);
    }

    [Fact]
    public async Task A_mask_hides_what_moves_over_a_frozen_picture()
    {
        var film = landscape.Film(Clock);
        Assert.DoesNotContain("freeze", (await FileAsync(film)).Kinds);
        Assert.Equal(["freeze"],
            (await FileAsync(film, Profile.Default with { Masks = [new Mask("clock", 0.42, 0.44, 0.16, 0.12)] })).Kinds);
    }

    [Fact]
    public async Task Bars_are_measured_and_left_out()
    {
        var inside = await FileAsync(landscape.Film("trim=end_frame=3,crop=480:256"));
        var boxed = await FileAsync(landscape.Film("trim=end_frame=3,crop=480:256,pad=640:360:80:48"));
        Assert.Equal((0, 0), (inside.Mean("letterbox"), inside.Mean("pillarbox")));
        Assert.Equal(104 / 360.0, boxed.Mean("letterbox"), 0.001);
        Assert.Equal(160 / 640.0, boxed.Mean("pillarbox"), 0.001);
        Assert.Equal(inside.Mean("contrast"), boxed.Mean("contrast"), 3.0);
        Assert.Equal(inside.Mean("exposure"), boxed.Mean("exposure"), 4.0);
    }

    [Theory]
    [InlineData(16, 2, 2)]
    [InlineData(42, 40, 40)]
    [InlineData(42, 2, 0)]
    [InlineData(60, 40, 0)]
    public async Task Lifted_black_is_a_bar_unless_it_is_a_sliver(int level, int rows, int found)
    {
        var result = await OneAsync(Grey(320, 200, (x, y) => y < rows || y >= 200 - rows ? level : 100 + (x * y % 90)));
        Assert.Equal(2 * found / 200.0, result["letterbox"]);
    }

    [Theory]
    [InlineData("blur", "gblur=sigma=", new[] { 0.4, 0.7, 1, 2, 4, 8 })]
    [InlineData("noise", "noise=alls=", new[] { 2.0, 5, 10, 20, 50, 100 })]
    public async Task A_measure_rises_with_its_fault(string metric, string filter, double[] strengths)
    {
        List<double> means = [];
        foreach (var strength in strengths)
        {
            means.Add((await FileAsync(landscape.Film($"trim=end_frame=1,{filter}{strength}"))).Mean(metric));
        }

        Assert.Equal(means.Distinct().Order(), means);
        Assert.True(means[^1] > 4 * means[0]);
    }

    [Fact]
    public async Task Noise_is_its_standard_deviation()
    {
        var random = new Random(1);
        var result = await OneAsync(Grey(640, 360, (x, _) =>
            (int)Math.Round(40 + x / 4 + 6 * (Enumerable.Range(0, 12).Sum(_ => random.NextDouble()) - 6))));
        Assert.Equal(6, result["noise"]!.Value, 0.2);
    }
}
