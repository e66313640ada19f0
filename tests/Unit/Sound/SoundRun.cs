using Framewatch.Analysis;
using Framewatch.Frames;

namespace Framewatch.UnitTests.Sound;

/// <summary>Plays generated sound through the sound meter and the default alarm rules, at 25 frames a second.</summary>
internal sealed class SoundRun
{
    public const int Rate = 48_000;

    private readonly List<AlarmChange> changes = [];

    public SoundRun(IEnumerable<SoundBlock?> blocks, Profile? profile = null)
    {
        profile ??= Profile.Default;
        var (meter, tracker) = (new SoundMeter(SimdSupport.Best), new AlarmTracker(profile));
        using var pool = new FramePool();
        using var frame = pool.Rent(new PictureFormat(16, 16));
        foreach (var (number, block) in blocks.Index())
        {
            frame.Sound = block;
            Results.Add(new FrameResult(number, number * frame.Duration, frame.Duration));
            meter.Measure(frame, profile, Results[^1]);
            changes.AddRange(tracker.Observe(Results[^1]).Changes);
        }

        changes.AddRange(tracker.Finish());
    }

    public List<FrameResult> Results { get; } = [];

    public List<Alarm> Alarms => [.. changes.Where(change => change.Step == AlarmStep.Cleared).Select(change => change.Alarm)];

    /// <summary>Seconds from an alarm's start to when it first had this severity.</summary>
    public double SecondsUntil(Health severity) =>
        changes.Select(change => change.Alarm).Where(alarm => alarm.Severity == severity)
            .Min(alarm => (alarm.End - alarm.Start).TotalSeconds);

    public static Func<double, double> Tone(double amplitude, double hertz = 440) =>
        time => amplitude * Math.Sin(2 * Math.PI * hertz * time);

    /// <summary>Each channel is a function of time, with full scale as 1.</summary>
    public static IEnumerable<SoundBlock?> Play(double seconds, params Func<double, double>[] channels) =>
        Play(seconds, Rate, channels);

    public static IEnumerable<SoundBlock?> Play(double seconds, int rate, params Func<double, double>[] channels)
    {
        var length = rate / 25;
        for (var frame = 0; frame < seconds * 25; frame++)
        {
            var samples = new short[length * channels.Length];
            for (var i = 0; i < samples.Length; i++)
            {
                var time = (double)(frame * length + i / channels.Length) / rate;
                samples[i] = (short)Math.Clamp(
                    Math.Round(32768 * channels[i % channels.Length](time)), short.MinValue, short.MaxValue);
            }

            yield return new SoundBlock(rate, channels.Length, samples);
        }
    }
}
