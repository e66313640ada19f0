using Framewatch.Analysis;
using static Framewatch.UnitTests.Analysis.Measuring;

namespace Framewatch.UnitTests.Analysis;

[Collection(nameof(Landscape))]
public sealed class ProgrammeTests(Landscape landscape)
{
    private static readonly Dictionary<string, Func<Look, double, Look>> Faults = new()
    {
        ["freeze"] = (look, _) => look with { Pan = 74 },
        ["black"] = (look, _) => look with { Gain = 0, Volume = (0, 0) },
        ["blur"] = (look, _) => look with { IsSoft = true },
        ["noise"] = (look, _) => look with { Noise = 8 },
        ["exposure"] = (look, _) => look with { Gain = 0.25 },
        ["contrast"] = (look, _) => look with { Gain = 0.15, Lift = 100 },
        ["flicker"] = (look, time) => look with { Lift = (int)(time * 25) / 2 % 2 * 15 },
        ["audio_silence"] = (look, _) => look with { Volume = (0, 0) },
    };

    public static TheoryData<string> Kinds => [.. Faults.Keys];

    [Fact]
    public async Task A_programme_with_cuts_fades_titles_stills_and_a_night_scene_raises_nothing_and_loses_nothing()
    {
        var programme = new Programme(landscape)
            .Shot(0, 3.2, (look, time) => look with { Gain = Math.Clamp(time - 1.2, 0, 1) })
            .Shot(1, 2, (look, _) => look with { Pan = 0 })
            .Shot(2, 2)
            .Shot(0, 2.6, (look, _) => look with { Title = (235, 40), Pan = Math.Min(look.Pan, 40) })
            .Shot(3, 3.6, (look, time) => look with { Gain = Math.Clamp(2 - time, 0, 1) })
            .Shot(4, 1.2)
            .Shot(5, 3, (look, _) => look with { Gain = 0.25 })
            .Shot(0, 2, (look, _) => look with { Gain = 0.25 })
            .Shot(1, 1.2)
            .Shot(2, 1.6, (look, _) => look with { IsSoft = true })
            .Shot(3, 2, (look, time) => look with { Shot = (int)(time * 8), Lift = (int)(time * 8) * 37 % 50 })
            .Shot(4, 1.2)
            .Shot(4, 2, (look, _) => look with { Gain = 0 })
            .Shot(5, 4.4, (look, time) => look with { Volume = (Math.Pow(0.01, time) / 3, Math.Pow(0.01, time) / 3) })
            .Shot(0, 3, (look, time) => look with { Title = (20, 230), Pan = 0, Speaker = (int)(time * 25) })
            .Shot(1, 1.2);

        var run = await RunAsync(programme.Frames());

        Assert.Empty(run.Alarms.Select(alarm => (alarm.Kind.Name, alarm.Start)));

        // The landscape's grain is regular enough to hover at the threshold of blocking.
        var notes = run.Notes.Where(note => note.Fault.Kind.Name != "blocking").OrderBy(note => note.Fault.Start);
        Assert.Equal(
            [
                "black: the way the programme opens", "freeze: a still after a cut", "freeze: titles, slides or other graphics",
                "black: a fade", "exposure: the look of a new shot", "blur: the look of a new shot",
                "flicker: fast cuts, flashes or action", "black: a short pause between pictures",
                "audio_silence: sound that died away",
                "freeze: a still after a cut",
            ],
            notes.Select(note => $"{note.Fault.Kind.Name}: {note.Reason}"));
        Assert.Equal(
            Outcome(run.Results, Profile.Default with { Context = false }).Alarms.Select(alarm => alarm with { Raised = null }),
            run.Notes.Select(note => note.Fault));
        Assert.Equal(
            ["black", "fade", "moving", "cut", "still", "graphics", "dark"],
            ((int[])[10, 40, 70, 80, 110, 190, 400]).Select(n => SceneClassifier.Metric.Labels![(int)run.Results[n]["scene"]!]));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task A_fault_in_mid_shot_is_raised_after_little_more_than_its_hold(string kind)
    {
        var run = await RunAsync(WithFault(kind, from: 1.48, seconds: 4).Frames());

        var alarm = Assert.Single(run.Alarms, alarm => alarm.Kind.Name == kind);
        Assert.Equal(1.48, alarm.Start.TotalSeconds, kind == "flicker" ? 0.4 : 0.05);
        Assert.InRange((alarm.Raised - alarm.Start - alarm.Kind.Default.YellowHold)!.Value.TotalSeconds, 0, 0.1);
        Assert.DoesNotContain(run.Notes, note => note.Fault.Kind.Name == kind);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task An_input_that_is_faulty_from_start_to_end_alarms_however_short(string kind)
    {
        var run = await RunAsync(WithFault(kind, from: 0, seconds: 2.4).Frames());

        Assert.Equal(
            Outcome(run.Results, Profile.Default with { Context = false }).Alarms.Select(alarm => (alarm.Kind, alarm.Severity)),
            run.Alarms.Select(alarm => (alarm.Kind, alarm.Severity)));
        Assert.Contains(kind, run.Kinds);
    }

    [Fact]
    public async Task A_cut_to_a_screen_of_one_colour_that_takes_the_sound_is_raised_as_soon_as_black()
    {
        var programme = new Programme(landscape).Shot(0, 1.2)
            .Shot(0, 1.2, (look, _) => look with { Gain = 0, Lift = 100, Volume = (0, 0) });
        var alarm = Assert.Single((await RunAsync(programme.Shot(1, 1.2).Frames())).Alarms);
        Assert.Equal(("contrast", TimeSpan.FromSeconds(2)), (alarm.Kind.Name, alarm.Raised));
    }

    [Fact]
    public async Task One_dead_side_is_no_pause()
    {
        var programme = new Programme(landscape)
            .Shot(0, 5, (look, time) => look with { Volume = (0.3, Math.Pow(0.01, time) / 3) });
        Assert.Equal(["audio_silence"], (await RunAsync(programme.Shot(1, 1.2).Frames())).Kinds);
    }

    [Fact]
    public async Task A_freeze_is_caught_while_the_note_of_a_still_before_it_is_open()
    {
        var programme = new Programme(landscape).Shot(0, 1.2)
            .Shot(1, 3, (look, time) => look with { Pan = 50 * Math.Clamp(time - 1.2, 0, 0.36) })
            .Shot(2, 1);
        var run = await RunAsync(programme.Frames());
        Assert.Equal(1.24, Assert.Single(run.Notes).Fault.Start.TotalSeconds, 0.05);
        Assert.Equal(2.8, Assert.Single(run.Alarms).Start.TotalSeconds, 0.05);
    }

    [Theory]
    [InlineData("{}", 0)]
    [InlineData("context: off", 1)]
    [InlineData("alarms: {freeze: {context: off}}", 1)]
    [InlineData("alarms: {freeze: {yellow_hold: 1s}}", 1)]
    [InlineData("alarms: {freeze: {yellow_hold: 1s, context: on}}", 0)]
    [InlineData("alarms: {blur: {yellow: 3}}", 0)]
    public async Task A_hold_or_threshold_that_a_profile_sets_is_obeyed_as_written(string settings, int alarms)
    {
        var programme = new Programme(landscape).Shot(0, 1.2).Shot(1, 1.6, (look, _) => look with { Pan = 0 }).Shot(2, 0.6);
        var run = await RunAsync(programme.Frames(), ProfileReader.Parse(settings).Shared);
        Assert.Equal((alarms, 1 - alarms), (run.Alarms.Count, run.Notes.Count));
    }

    [Theory]
    [InlineData("black")]
    [InlineData("exposure")]
    [InlineData("flicker")]
    public async Task Switching_an_alarm_off_raises_no_other_in_its_place(string kind)
    {
        var programme = new Programme(landscape).Shot(0, 3, (look, time) => kind switch
        {
            "black" => look with { Gain = 0 },
            "exposure" => look with { Gain = 0.15 },
            _ => look with { Gain = (int)(time * 25) % 2 == 0 ? 0.15 : 0.03, Lift = (int)(time * 25) % 2 * 30 },
        });
        var run = await RunAsync(programme.Frames());

        Assert.Equal([kind], run.Kinds);
        Assert.Empty(Outcome(run.Results, ProfileReader.Parse($"alarms: {{{kind}: off}}").Shared).Alarms);
    }

    [Fact]
    public async Task The_scene_is_read_when_only_one_metric_is_asked_for()
    {
        var programme = new Programme(landscape).Shot(0, 1.2).Shot(1, 1.6, (look, _) => look with { Pan = 0 }).Shot(2, 0.6);
        var run = await RunAsync(programme.Frames(), options: new() { Only = new HashSet<string> { "freeze" } });
        Assert.Equal((0, 1), (run.Alarms.Count, run.Notes.Count));
    }

    private Programme WithFault(string kind, double from, double seconds) =>
        new Programme(landscape).Shot(0, seconds, (look, time) => time >= from ? Faults[kind](look, time) : look);
}
