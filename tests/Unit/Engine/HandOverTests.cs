using Framewatch.Analysis;
using Framewatch.Frames;
using Framewatch.UnitTests.Analysis;
using Framewatch.UnitTests.Sound;

namespace Framewatch.UnitTests;

public sealed class HandOverTests
{
    private const int Frames = 900;

    private static readonly StripePool Pool = new(1);
    private static readonly SoundBlock?[] Sounds = [.. SoundRun.Play(Frames / 25.0, 8000, Loudness)];

    public static TheoryData<string> Profiles => ["{}", "context: off", "alarms: {freeze: {yellow: 2, red: 3}}"];

    /// <summary>Every frame is given to a new analyser and a new engine, which know only what the last ones saved.</summary>
    [Theory]
    [MemberData(nameof(Profiles))]
    public async Task A_hand_over_at_any_frame_changes_no_value_alarm_note_or_incident(string settings)
    {
        var profile = ProfileReader.Parse(settings).Shared;
        await using var unbroken = new ChannelAnalyzer(Pool, new()) { Profile = profile };
        var (engine, snapshot) = (new ChannelEngine(profile), new ChannelEngine(profile).Save());
        DetectorMemory? memory = null;
        List<EngineOutput> outputs = [];
        void Both(Func<ChannelEngine, EngineOutput> step, Func<ChannelEngine, EngineOutput>? successors = null)
        {
            var successor = ChannelEngine.Restore(snapshot, profile)!;
            outputs.Add(step(engine));
            Assert.Equal(Describe(outputs[^1], engine), Describe((successors ?? step)(successor), successor));
            snapshot = successor.Save();
        }

        // The rig misses ten frames, and later the source gives none for two seconds.
        foreach (var number in Enumerable.Range(0, Frames).Where(number => number is < 810 or >= 820))
        {
            using var frame = Paint(number);
            var (expected, resumed) = (await unbroken.AnalyzeAsync(frame), await ResumeAsync(memory, frame, profile));
            Assert.Equal(expected.Values.ToArray(), resumed.Values.ToArray());
            memory = resumed.Memory;

            Both(one => one.AddTransport(number, frame.Time, frame.Duration, number is >= 300 and < 310 ? 1 : 0));
            Both(one => one.Add(expected), one => one.Add(resumed));
            if (number == 850)
            {
                Both(one => one.AddOutage(AlarmKinds.NoVideo, TimeSpan.FromSeconds(2)));
            }
        }

        Both(one => one.End());

        Assert.Superset(
            new HashSet<string> { "freeze", "flicker", "black", "audio_silence", "transport", "no_video" },
            outputs.SelectMany(output => output.Changes).Select(change => change.Alarm.Kind.Name).ToHashSet());
        Assert.Equal(profile.Context, outputs.Exists(output => output.Notes.Count > 0));
        Assert.InRange(snapshot.Length, 1, 1500);
        Assert.InRange(memory!.Bytes.Length, 1, 8000);
    }

    [Fact]
    public async Task Bytes_that_are_no_snapshot_are_refused_and_the_detectors_start_afresh()
    {
        var whole = new ChannelEngine(Profile.Default).Save();
        using var frame = Paint(1);
        var fresh = await ResumeAsync(null, frame, Profile.Default);

        foreach (var bytes in new[] { [], whole[..(whole.Length / 2)], [.. "not a snapshot"u8], fresh.Memory!.Bytes })
        {
            Assert.Null(ChannelEngine.Restore(bytes, Profile.Default));
        }

        await using var analyzer = new ChannelAnalyzer(Pool, new()) { Memory = new DetectorMemory(0, whole) };
        Assert.Equal(fresh.Values.ToArray(), (await analyzer.AnalyzeAsync(frame)).Values.ToArray());
    }

    [Fact]
    public void Without_a_snapshot_an_open_alarm_goes_on_and_its_worst_value_is_judged_by_the_profiles_rule()
    {
        var profile = ProfileReader.Parse("alarms: {noise: {yellow: 1, red: 20}}").Shared;
        var noise = new Alarm(AlarmKinds.Find("noise")!, Health.Yellow, 0, 49, default, TimeSpan.FromSeconds(2), 3, 1, 7);
        var engine = ChannelEngine.Rebuild([], 50, [noise], profile);

        var output = engine.Add(new FrameResult(50, noise.End, TimeSpan.FromSeconds(0.04)) { ["noise"] = 2 });

        Assert.Equal((Health.Yellow, 0), (output.State, output.Changes.Count));
        var (_, alarm, incident) = Assert.Single(engine.End().Changes);
        Assert.Equal((3, 7, 50), (alarm.Value, alarm.WorstFrame, alarm.LastFrame));
        Assert.Equal((1, false), (incident.Alarms, incident.IsOpen));
    }

    private static async Task<FrameResult> ResumeAsync(DetectorMemory? memory, Frame frame, Profile profile)
    {
        await using var analyzer = new ChannelAnalyzer(Pool, new()) { Profile = profile, Memory = memory };
        if (memory is not null)
        {
            using var saved = Paint((int)memory.Frame);
            await analyzer.AnalyzeAsync(saved);
        }

        return await analyzer.AnalyzeAsync(frame, saveMemory: true);
    }

    private static string Describe(EngineOutput output, ChannelEngine engine) => string.Join('\n', (object?[])
    [
        output.State, output.EndedSegment, engine.OpenSegment, .. output.WorstSoFar.Select(kind => kind.Name), .. output.Notes,
        .. output.Changes.Select(change => $"{change} {string.Join(' ', change.Incident.Kinds.Select(kind => kind.Name))}"),
        "open", .. engine.OpenAlarms, .. engine.OpenNotes,
    ]);

    /// <summary>A tone that swells, is clipped for a while, and goes with the picture at 24 s.</summary>
    private static double Loudness(double time) =>
        SoundRun.Tone(time switch { >= 14 and < 17 => 1.5, >= 24 and < 29.6 => 0, _ => 0.3 + (0.2 * Math.Sin(time)) })(time);

    /// <summary>
    /// A pan that freezes and goes on, a cut to a still, another pan with flicker, a fade through black, and a break to black.
    /// </summary>
    private static Frame Paint(int number)
    {
        var (shot, position) = number switch
        {
            >= 80 and < 180 => (0, 80),
            < 230 => (0, number),
            < 300 => (1, 0),
            < 500 => (2, number),
            _ => (3, number),
        };
        var gain = number switch
        {
            >= 360 and < 420 => number % 2 == 0 ? 1 : 0.7,
            >= 455 and < 545 => Math.Max(0, Math.Abs(number - 500) - 20) / 25.0,
            >= 600 and < 740 => 0,
            _ => 1,
        };
        var frame = Measuring.Grey(160, 96, (x, y) =>
        {
            var (along, across) = (((3 * x) + y + (3 * position)) / (37 + (6 * shot)), ((3 * y) - x + 5000) / (41 - (5 * shot)));
            return 16 + (int)(gain * (34 + (((along * 73) + (across * 151) + (shot * 59)) % 150)));
        }, number);
        frame.Sound = Sounds[number];
        return frame;
    }
}
