using Framewatch.Analysis;
using Framewatch.Frames;

namespace Framewatch.UnitTests;

public sealed class FormatChangeTests
{
    private const int Hour = 90_000;

    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(40);
    private static readonly SourceFormat Usual = new(new PictureFormat(720, 576), 48_000, 2);
    private static readonly SourceFormat Smaller = Usual with { Picture = new PictureFormat(544, 576) };

    [Fact]
    public void An_hour_of_changes_on_every_frame_gives_one_red_alarm_and_few_events_that_count_them_all()
    {
        var outputs = Play(Hour + 500, number => number < Hour && number % 2 == 1 ? Smaller : Usual);

        var events = Events(outputs);
        Assert.InRange(events.Count, 360, 382);
        Assert.Equal(Hour, events.Sum(change => 1 + change.LeftOut));
        Assert.Equal(new FormatChange(Hour, Hour * Tick, Smaller.Picture, Usual.Picture), events[^1].Event);
        var alarm = Assert.Single(Alarms(outputs));
        Assert.Equal(("unstable_format", Health.Red, 250), (alarm.Kind.Name, alarm.Severity, alarm.Value));
        Assert.Equal((6, Hour), (alarm.FirstFrame, alarm.LastFrame));
    }

    [Theory]
    [InlineData(25, "{}", Health.Yellow)]
    [InlineData(100, "{}", Health.Green)]
    [InlineData(100, "alarms: {unstable_format: {yellow: 2, red: 3}}", Health.Red)]
    [InlineData(1, "alarms: {unstable_format: off}", Health.Green)]
    [InlineData(1, "context: off", Health.Green)]
    public void The_alarm_follows_the_rate_of_changes_and_the_profile(int everyFrames, string profile, Health expected)
    {
        var outputs = Play(500, number => number / everyFrames % 2 == 1 ? Smaller : Usual, profile);

        Assert.Equal(expected, Alarms(outputs).SingleOrDefault()?.Severity ?? Health.Green);
        Assert.Equal(499 / everyFrames, Events(outputs).Sum(change => 1 + change.LeftOut));
    }

    [Fact]
    public void The_format_of_the_sound_counts_but_neither_frames_without_sound_nor_the_scan()
    {
        List<Alarm> With(SourceFormat other) => Alarms(Play(200, number => number % 2 == 1 ? other : Usual));

        Assert.Single(With(Usual with { Channels = 6 }));
        Assert.Single(With(Usual with { SampleRate = 44_100 }));
        Assert.Single(With(Usual with { Picture = Usual.Picture with { BitDepth = 10 } }));
        Assert.Empty(With(Usual with { SampleRate = 0, Channels = 0 }));
        Assert.Empty(With(Usual with { Picture = Usual.Picture with { Scan = Frames.Scan.Progressive + 1 } }));
    }

    [Fact]
    public void A_hand_over_at_every_frame_changes_neither_the_events_nor_the_alarm()
    {
        static SourceFormat FormatOf(int number) => number < 400 && number % 3 == 1 ? Smaller : Usual;
        var (unbroken, handed) = (Play(700, FormatOf), Play(700, FormatOf, handOver: true));

        Assert.Equal(Events(unbroken), Events(handed));
        Assert.Equal(Assert.Single(Alarms(unbroken)), Assert.Single(Alarms(handed)));
    }

    private static List<EngineOutput> Play(
        int frames, Func<int, SourceFormat> formatOf, string settings = "{}", bool handOver = false)
    {
        var profile = ProfileReader.Parse(settings).Shared;
        var engine = new ChannelEngine(profile);
        List<EngineOutput> outputs = [];
        for (var number = 0; number < frames; number++)
        {
            outputs.Add(engine.Add(new FrameResult(number, number * Tick, Tick) { Format = formatOf(number) }));
            engine = handOver ? ChannelEngine.Restore(engine.Save(), profile)! : engine;
        }

        return [.. outputs, engine.End()];
    }

    private static List<Throttled<FormatChange>> Events(List<EngineOutput> outputs) =>
        [.. outputs.Select(output => output.FormatChange).OfType<Throttled<FormatChange>>()];

    private static List<Alarm> Alarms(List<EngineOutput> outputs) =>
    [
        .. outputs.SelectMany(output => output.Changes)
            .Where(change => change.Step == AlarmStep.Cleared).Select(change => change.Alarm),
    ];
}
