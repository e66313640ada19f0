using Framewatch.Analysis;

namespace Framewatch.UnitTests.Analysis;

/// <summary>A programme explains a fault only for so long. The results are made up, as these take minutes of frames.</summary>
public sealed class LateAlarmTests
{
    private const double Begins = 2;

    private static readonly SceneCues Moving =
        new() { Spread = 40, Motion = 2, Likeness = 0.98f, MovingShare = 0.5f, SoundLevel = -20 };
    private static readonly SceneCues Still = Moving with { Motion = 0, Likeness = 1, MovingShare = 0 };
    private static readonly SceneCues Slide = Still with { GroundShare = 0.7f, EdgeHeight = 200 };

    [Theory]
    [InlineData("a still", 20, 40)]
    [InlineData("a slide", 120, 240)]
    [InlineData("black with sound", 3.7, 7.4)]
    [InlineData("black with a small title", 20, 40)]
    [InlineData("black with no track", 1.4, 2.8)]
    [InlineData("one dark shot", 30, 60)]
    [InlineData("dark shots", 9.5, 17.5)]
    public void A_fault_that_came_with_a_cut_is_raised_when_it_has_lasted_too_long(string fault, double yellow, double red)
    {
        var steps = Run(300, (result, lasted) =>
        {
            result["freeze"] = fault.StartsWith("a s", StringComparison.Ordinal) && lasted >= 0.1 ? lasted : 0;
            result["black"] = fault.StartsWith("black", StringComparison.Ordinal) ? 1 : 0;
            result["exposure"] = fault.Contains("dark") ? 30 : 128;
            return fault switch
            {
                "a still" => Still,
                "a slide" => Slide,
                "black with sound" => Still with { Spread = 0 },
                "black with no track" => Still with { Spread = 0, SoundLevel = null },
                "dark shots" => Moving with { IsCut = result.Number % 25 == 0 },
                _ => Moving,
            };
        });

        Assert.Equal([AlarmStep.Raised, AlarmStep.Escalated], steps.Select(step => step.Step));
        Assert.Equal(Begins, steps[0].Alarm.Start.TotalSeconds, 0.05);
        Assert.Equal(Begins + yellow, steps[0].Alarm.Raised!.Value.TotalSeconds, 0.1);
        Assert.Equal(Begins + red, steps[1].Alarm.End.TotalSeconds, 0.1);
    }

    [Fact]
    public void A_white_page_is_never_badly_exposed() => Assert.Empty(Run(300, (result, _) =>
    {
        result["exposure"] = 200;
        return Slide;
    }));

    [Fact]
    public void Silent_pauses_between_words_never_add_up_to_an_alarm() => Assert.Empty(Run(300, (result, _) =>
    {
        result["audio_silence"] = result.Number % 25 < 15 ? -96 : -50;
        return Moving with { SoundLevel = result["audio_silence"] };
    }));

    [Fact]
    public void A_programme_that_is_just_too_soft_is_believed_for_two_minutes()
    {
        var raised = Assert.Single(Run(300, (result, _) =>
        {
            result["blur"] = 2.7;
            return Moving;
        }));
        Assert.Equal(Begins + 120, raised.Alarm.Raised!.Value.TotalSeconds, 0.1);
    }

    /// <summary>A moving picture, and then a cut to the fault.</summary>
    private static List<AlarmChange> Run(double seconds, Func<FrameResult, double, SceneCues> fault)
    {
        var (tracker, duration) = (new AlarmTracker(Profile.Default), TimeSpan.FromSeconds(0.04));
        List<AlarmChange> changes = [];
        for (var number = 0; number < seconds * 25; number++)
        {
            var result = new FrameResult(number, number * duration, duration) { ["freeze"] = 0, ["exposure"] = 128 };
            var lasted = (number - Begins * 25) / 25;
            var cues = lasted >= 0 ? fault(result, lasted) : Moving with { SoundLevel = null };
            result.Cues = lasted == 0 ? cues with { IsCut = true, Motion = 40, Likeness = 0 } : cues;
            changes.AddRange(tracker.Observe(result).Changes);
        }

        return changes;
    }
}
