using Framewatch.Frames;
using Framewatch.Media;
using Framewatch.Transport;
using Framewatch.UnitTests.Transport;
using static Framewatch.UnitTests.Media.Workshop;

namespace Framewatch.UnitTests.Media;

/// <summary>Which tracks of an input are measured, and as what.</summary>
public sealed class TrackTests : IDisposable
{
    private readonly Workshop shop = new();

    public void Dispose() => shop.Dispose();

    [Theory]
    [InlineData("ts")]
    [InlineData("mkv")]
    public void The_main_sound_is_measured_unless_another_is_asked_for(string container)
    {
        var input = new MediaInput(shop.Make(
            $"a.{container}",
            $"{Picture(1)} {Tone(1)} -map 0 -map 1 -map 1 -map 1 {Mpeg2} -c:a mp2 -ar:a:0 32000 -ar:a:2 44100 "
            + "-disposition:a:0 visual_impaired -metadata:s:a language=eng -metadata:s:a:2 language=ger"));

        Assert.Equal([48_000, 48_000, 32_000, 44_100, 44_100], new[] { null, "eng", "1", "de", "deu" }.Select(RateOf));
        Assert.EndsWith("it has 1 (eng), 2 (eng), 3 (ger)", Assert.Throws<MediaException>(() => RateOf("fr")).Message);

        int RateOf(string? track) => Read(input with { SoundTrack = track })[10].Sound!.SampleRate;
    }

    [Fact]
    public void The_chosen_language_is_kept_when_the_programme_moves_to_other_pids()
    {
        var tracks = $"{Picture(8)} {Tone(8)} -map 0 -map 1 -map 1 {Mpeg2} -c:a mp2 -b:a 64k -ar:a:1 32000 "
            + "-metadata:s:a:0 language=eng -metadata:s:a:1 language=ger";
        var moved = "-mpegts_start_pid 0x200 -mpegts_pmt_start_pid 0x1100 -tables_version 1 -output_ts_offset 8";
        var both = shop.Write("both.ts", [.. shop.Bytes("a.ts", tracks), .. shop.Bytes("b.ts", $"{tracks} {moved}")]);

        var sound = Read(new MediaInput(both) { SoundTrack = "de" })[300].Sound!;

        Assert.Equal((32_000, 1280), (sound.SampleRate, sound.Length));
    }

    [Theory]
    [InlineData("mxf")]
    [InlineData("mov")]
    public void Two_mono_tracks_of_a_studio_file_are_left_and_right(string container)
    {
        var tracks = "-f lavfi -i aevalsrc=0.25:s=48000:d=1 -f lavfi -i aevalsrc=0.5:s=48000:d=1 -map 0 -map 1 -map 2";
        var shots = Read(shop.Make($"a.{container}", $"{Picture(1)} {tracks} {Mpeg2} -c:a pcm_s24le"));

        Assert.All(shots[..^2], shot => Assert.Equal(
            Enumerable.Range(0, 2 * 1920).Select(at => (short)(8192 << at % 2)), shot.Sound!.Samples.ToArray()));
    }

    [Theory]
    [InlineData("2.1", "0|0|X", null)]
    [InlineData("3.1", "0|0|0|X", null)]
    [InlineData("3.0", "0|0|X", -23.0)]
    [InlineData("quad", "0|0|X|0", -21.5)]
    [InlineData("6.0", "0|0|0|X|0|0", -21.5)]
    public void Loudness_weighs_each_channel_by_its_loudspeaker(string layout, string channels, double? lufs)
    {
        var tone = $"aevalsrc={channels.Replace("X", "0.1*sin(2*PI*1000*t)")}:c={layout}:s=48000:d=1";
        var meter = new Framewatch.Analysis.LoudnessMeter();

        Read(shop.Make("a.avi", $"{Picture(1)} -f lavfi -i {tone} -c:v ffv1 -c:a pcm_s16le"))
            .ForEach(shot => meter.Add(shot.Sound!));

        Assert.Equal(lufs, meter.Integrated is { } loudness ? Math.Round(loudness, 1) : null);
    }

    [Theory]
    [InlineData("tff", Scan.TopFieldFirst)]
    [InlineData("bff", Scan.BottomFieldFirst)]
    public void Fields_of_hevc_are_woven_into_their_frames(string order, Scan scan)
    {
        var frames = Read(shop.Make("a.nut", $"{Picture(0.4)} -c:v rawvideo"));
        var hevc = $"-c:v libx265 -preset ultrafast -x265-params log-level=none:pools=1:lossless=1:interlace={order}";

        var shots = Read(shop.Make("a.ts", $"-i a.nut -vf setfield={order},separatefields -r 50 {hevc}"));

        Assert.Equal(frames.Select(shot => (shot.Time, shot.Duration)), shots.Select(shot => (shot.Time, shot.Duration)));
        Assert.All(shots, shot => Assert.Equal(scan, shot.Format.Scan));
        Assert.Equal(frames.Select(shot => shot.Pixels), shots.Select(shot => shot.Pixels));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0x1000)]
    public void A_recording_without_its_tables_gives_picture_and_sound(int lost)
    {
        var packets = shop.Bytes("a.ts", $"{Picture(2)} {Tone(2)} {Mpeg2} -c:a mp2").Chunk(188);

        var shots = Read(shop.Write("bare.ts", [.. packets.Where(p => Broadcast.PidOf(p) != lost).SelectMany(p => p)]));

        Assert.Equal((50, 1920), (shots.Count, shots[25].Sound?.Length));
    }

    [Theory]
    [InlineData("visual_impaired", false)]
    [InlineData("default", true)]
    public void Only_the_main_sound_must_keep_coming(string disposition, bool isMissed)
    {
        var monitor = new TransportMonitor();

        monitor.Feed(shop.Bytes(
            "a.ts", $"{Picture(8)} {Tone(1)} {Mpeg2} -disposition:a {disposition} -metadata:s:a language=eng"));

        Assert.Equal(isMissed, monitor.Counts().PidErrors > 0);
    }
}
