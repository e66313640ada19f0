using Framewatch.Analysis;
using Framewatch.Frames;
using static Framewatch.UnitTests.Sound.SoundRun;

namespace Framewatch.UnitTests.Sound;

public sealed class SoundAlarmTests
{
    private static readonly SoundBlock Nothing = new(Rate, 2, default);

    [Fact]
    public void The_vector_sums_equal_the_scalar_twins()
    {
        var random = new Random(1);
        for (var round = 0; round < 200; round++)
        {
            var channels = 1 + round % SoundBlock.MaxChannels;
            var samples = new short[channels * (round == 0 ? 600_000 : random.Next(300))];
            foreach (ref var sample in samples.AsSpan())
            {
                sample = round % 3 == 0
                    ? short.MinValue
                    : (short)(random.Next(short.MinValue, short.MaxValue + 1) >> (round % 11));
            }

            var (expected, actual) = (new ChannelSums[channels], new ChannelSums[channels]);
            ChannelSums.Measure(samples, expected, SimdLevel.Scalar);
            ChannelSums.Measure(samples, actual, SimdLevel.Bits128);
            Assert.Equal(expected, actual);
        }
    }

    [Fact]
    public void Levels_are_RMS_by_channel_and_leave_an_offset_out()
    {
        var result = new SoundRun(Play(0.04, Tone(0.5, 1000), _ => 0.1)).Results[0];
        Assert.Equal(-9.03, result["audio_left"]!.Value, 0.01);
        Assert.Equal(-96, result["audio_right"]);
        Assert.Equal(-6.02, result["audio_peak"]!.Value, 0.01);
        Assert.Equal(2, result.SoundLevels.Length);
    }

    [Theory]
    [InlineData(false, 0.3)]
    [InlineData(true, 0.0005)]
    [InlineData(false, 0.3, 0.3)]
    [InlineData(false, 0.3, 0.01)]
    [InlineData(false, 0.003, 0.001)]
    [InlineData(true, 0.3, 0.0)]
    [InlineData(true, 0.0003, 0.02)]
    [InlineData(true, 0.0, 0.0)]
    [InlineData(false, 0.2, 0.2, 0.0, 0.0, 0.0, 0.0)]
    [InlineData(false, 0.0, 0.0, 0.2, 0.0, 0.0, 0.0)]
    [InlineData(false, 0.001, 0.0, 0.2, 0.0, 0.0, 0.0)]
    [InlineData(true, 0.2, 0.0, 0.2, 0.0, 0.1, 0.1)]
    [InlineData(true, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)]
    [InlineData(false, 0.2, 0.2, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)]
    public void Silence_is_all_channels_or_one_dead_side(bool silent, params double[] amplitudes)
    {
        var run = new SoundRun(Play(2.4, [.. amplitudes.Select(amplitude => Tone(amplitude))]));
        Assert.Equal(silent ? ["audio_silence"] : [], run.Alarms.Select(alarm => alarm.Kind.Name));
    }

    [Fact]
    public void A_pause_is_no_fault_and_a_long_silence_is_timed_to_the_frame()
    {
        var run = new SoundRun(
            [.. Play(1, Tone(0.2)), .. Play(1.6, Tone(0)), .. Play(1.4, Tone(0.2)), .. Play(6, Tone(0)), .. Play(2, Tone(0.2))]);
        var alarm = Assert.Single(run.Alarms);
        Assert.Equal((100, 249), (alarm.FirstFrame, alarm.LastFrame));
        AssertInTime(run);
    }

    [Theory]
    [InlineData(3, 1)]
    [InlineData(1.1, 1)]
    [InlineData(2, 0.5)]
    public void Cut_off_peaks_are_clipping_at_any_loud_ceiling(double drive, double ceiling)
    {
        var run = new SoundRun(Play(5, Tone(0.1), time => ceiling * Math.Clamp(Tone(drive)(time), -1, 1)));
        Assert.Equal("audio_clipping", Assert.Single(run.Alarms).Kind.Name);
        Assert.Equal(100 * (1 - Math.Asin(1 / drive) * 2 / Math.PI), run.Results[^1]["audio_clipping"]!.Value, 1.0);
        AssertInTime(run);
    }

    [Theory]
    [InlineData(1, 997, 1)]
    [InlineData(1, 20, 1)]
    [InlineData(0.3, 30, 1)]
    [InlineData(0.9, 440, 256)]
    [InlineData(0.9, 100, 256)]
    public void Round_peaks_are_not_clipping_however_loud_slow_or_coarse(double amplitude, double hertz, int quantum)
    {
        var run = new SoundRun(Play(1, time => Math.Round(Tone(amplitude, hertz)(time) * 32768 / quantum) * quantum / 32768));
        Assert.All(run.Results, result => Assert.Equal(0, result["audio_clipping"]));
    }

    [Fact]
    public void Flat_tops_that_a_codec_has_rippled_are_still_clipping()
    {
        var run = new SoundRun(Play(2, time => Math.Clamp(Tone(1.5, 200)(time), -1, 1) + Tone(0.03, 13_000)(time)));
        Assert.Equal("audio_clipping", Assert.Single(run.Alarms).Kind.Name);
    }

    [Fact]
    public void One_loud_bang_raises_nothing() =>
        Assert.Empty(new SoundRun([.. Play(1, Tone(0.2)), .. Play(0.6, Tone(4)), .. Play(2, Tone(0.2))]).Alarms);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_track_that_stops_or_vanishes_is_no_audio_and_not_silence(bool stillListed)
    {
        var run = new SoundRun([.. Play(1, Tone(0.2), Tone(0.2)), .. Enumerable.Repeat(stillListed ? Nothing : null, 125)]);
        var alarm = Assert.Single(run.Alarms);
        Assert.Equal(("no_audio", Health.Red, 25, 149), (alarm.Kind.Name, alarm.Severity, alarm.FirstFrame, alarm.LastFrame));
        Assert.Null(run.Results[^1]["audio_level"]);
    }

    [Fact]
    public void A_recordings_ragged_ends_are_not_measured()
    {
        var ragged = Enumerable.Repeat<SoundBlock?>(null, 50);
        Assert.Empty(new SoundRun([.. ragged, .. Play(1, Tone(0.2)), .. ragged]).Alarms);
    }

    [Fact]
    public void No_track_is_a_fault_only_where_the_profile_requires_one()
    {
        var mute = Enumerable.Repeat<SoundBlock?>(null, 150);
        Assert.All(new SoundRun(mute).Results, result => Assert.Null(result["no_audio"]));
        var required = new SoundRun(mute, new Profile { RequireSound = true });
        Assert.Equal("no_audio", Assert.Single(required.Alarms).Kind.Name);
        AssertInTime(required);
    }

    private static void AssertInTime(SoundRun run)
    {
        Assert.InRange(run.SecondsUntil(Health.Yellow), 1, 2);
        Assert.InRange(run.SecondsUntil(Health.Red), 2, 5);
    }
}
