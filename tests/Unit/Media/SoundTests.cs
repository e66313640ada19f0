using System.Runtime.InteropServices;
using Framewatch.Media;
using static Framewatch.UnitTests.Media.Workshop;

namespace Framewatch.UnitTests.Media;

public sealed class SoundTests : IDisposable
{
    private const int SamplesPerFrame = 1920;

    private readonly Workshop shop = new();

    public void Dispose() => shop.Dispose();

    [Theory]
    [InlineData("pcm_s16le", 2)]
    [InlineData("pcm_f32le", 6)]
    [InlineData("pcm_s32le_planar", 2)]
    [InlineData("pcm_u8", 1)]
    public void Each_frame_gets_the_samples_that_play_during_it(string codec, int channels)
    {
        var shots = Read(shop.Make("in.nut", $"{Picture(1)} {Tone(1)} -c:v rawvideo -c:a {codec} -ac {channels}"));

        Assert.All(shots, shot =>
            Assert.Equal((48_000, channels, SamplesPerFrame), (shot.Sound!.SampleRate, shot.Sound.Channels, shot.Sound.Length)));
        Assert.Equal(
            MemoryMarshal.Cast<byte, short>(shop.Bytes("out.pcm", "-i in.nut -f s16le")).ToArray(),
            shots.SelectMany(shot => shot.Sound!.Samples.ToArray()));
    }

    /// <summary>FFmpeg's encoder asks for no compression, so a gain of -12 dB is written into each of its frames.</summary>
    [Fact]
    public void Ac3_is_decoded_without_its_range_compression()
    {
        // In a plain mono frame, the first block's 'dynrnge' is bit 67. Its gain of 8 bits follows.
        const int FrameBytes = 768, Flag = 67;
        shop.Write("quiet.ac3", [.. shop.Bytes("plain.ac3", $"{Tone(1)} -ac 1 -b:a 192k").Chunk(FrameBytes).SelectMany(frame =>
        {
            var bits = string.Concat(frame.Select(part => $"{part:B8}"));
            return (bits[..Flag] + "1" + "11000000" + bits[(Flag + 1)..^8]).Chunk(8).Select(part => Convert.ToByte(new(part), 2));
        })]);
        var input = shop.Make("in.ts", $"{Picture(1)} -f ac3 -i quiet.ac3 {Mpeg2} -c:a copy");

        var measured = Read(input).SelectMany(shot => shot.Sound?.Samples.ToArray() ?? []).Max();

        var played = MemoryMarshal.Cast<byte, short>(shop.Bytes("out.pcm", "-err_detect 0 -i in.ts -f s16le")).ToArray().Max();
        Assert.Equal(4096, measured, 100.0);
        Assert.Equal(1024, played, 100.0);
    }

    [Theory]
    [InlineData(0, 3.99)]
    [InlineData(0, 2.6)]
    [InlineData(1.4, 2.6)]
    public void Sound_that_is_cut_at_another_time_than_the_picture_is_not_lost_sound(double start, double length)
    {
        var shots = Read(shop.Make("in.ts", $"{Picture(4)} -itsoffset {start} {Tone(length)} {Mpeg2} -c:a mp2"));

        Assert.DoesNotContain(shots, shot => shot.Sound is { Length: 0 });
        Assert.InRange(shots.Count(shot => shot.Sound is not null), length * 25 - 2, length * 25 + 2);
    }

    [Fact]
    public void Sound_that_is_muxed_long_after_its_picture_still_reaches_its_frames()
    {
        var packets = shop.Bytes("in.ts", $"{Picture(6)} {Tone(6)} {Mpeg2} -c:a mp2").Chunk(188).ToList();
        var delay = packets.Count * 1.3 / 6;
        var skewed = packets.Index().OrderBy(packet => packet.Index + (packet.Item is [_, 0x01 or 0x41, 0x01, ..] ? delay : 0));

        var shots = Read(shop.Write("late.ts", [.. skewed.SelectMany(packet => packet.Item)]));

        Assert.Equal(Read(shop.PathOf("in.ts")).Select(shot => shot.Sound!.Samples.ToArray()),
            shots.Select(shot => shot.Sound!.Samples.ToArray()));
    }

    [Theory]
    [InlineData("lt(t\\,1)")]
    [InlineData("lt(t\\,1)+gte(t\\,24)")]
    public void Sound_that_runs_on_past_what_can_be_queued_still_reaches_the_frames_on_both_sides(string kept)
    {
        // The encoder holds its last pictures back, so they are muxed after nearly all of the sound.
        var codecs = "-fps_mode vfr -c:v libx264 -preset veryfast -c:a pcm_u8 -ac 8";
        var shots = Read(shop.Make("in.nut", $"{Picture(25, "32x32")} {Tone(25)} -vf select={kept} {codecs}"));

        Assert.All(shots, shot => Assert.InRange(shot.Sound!.Length, SamplesPerFrame - 1, int.MaxValue));
    }

    [Fact]
    public void A_track_that_stops_gives_empty_blocks()
    {
        var shots = Read(shop.Make("in.ts", $"{Picture(5)} {Tone(1)} {Mpeg2} -c:a mp2"));

        Assert.All(shots[..23], shot => Assert.Equal(SamplesPerFrame, shot.Sound!.Length));
        Assert.All(shots[26..], shot => Assert.Equal(0, shot.Sound?.Length));
    }

    [Fact]
    public void Sound_that_was_away_for_long_comes_back_in_step()
    {
        var shots = Read(shop.Make("in.ts", $"{Picture(20)} {Tone(20)} -af aselect=lt(t\\,2)+gt(t\\,16) {Mpeg2} -c:a mp2"));

        Assert.All(shots[55..340], shot => Assert.Equal(0, shot.Sound!.Length));
        Assert.All(shots[415..495], shot => Assert.Equal(SamplesPerFrame, shot.Sound!.Length));
    }

    [Fact]
    public void Sound_stays_with_its_picture_through_splices()
    {
        var clip = shop.Bytes("a.ts", $"{Picture(2)} {Tone(2)} {Mpeg2} -c:a mp2");

        var shots = Read(shop.Write("thrice.ts", [.. clip, .. clip, .. clip]));

        Assert.All(shots[..^1], shot => Assert.InRange(shot.Sound!.Length, SamplesPerFrame / 4, 2 * SamplesPerFrame));
    }

    [Fact]
    public void A_separate_device_supplies_the_sound()
    {
        var shots = Read(new MediaInput("lavfi:testsrc2=s=96x64:r=25:d=1") { Sound = new MediaInput("lavfi:sine=r=48000") });

        Assert.Equal(25, shots.Count);
        Assert.Equal(SamplesPerFrame, shots[^1].Sound!.Length);
        Assert.InRange(shots[^1].Sound!.Samples.ToArray().Max(), 4000, 4096);
    }
}
