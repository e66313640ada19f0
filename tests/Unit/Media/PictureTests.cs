using Framewatch.Frames;
using Framewatch.Media;
using static Framewatch.UnitTests.Media.Workshop;

namespace Framewatch.UnitTests.Media;

public sealed class PictureTests : IDisposable
{
    private readonly Workshop shop = new();

    public void Dispose() => shop.Dispose();

    [Theory]
    [InlineData("yuv420p", "yuv420p", "99x65p 4:2:0 8-bit")]
    [InlineData("yuv422p10le", "yuv422p10le", "99x65p 4:2:2 10-bit")]
    [InlineData("yuv444p12le", "yuv444p10le", "99x65p 4:4:4 10-bit")]
    [InlineData("nv12", "yuv420p", "98x65p 4:2:0 8-bit")]
    [InlineData("uyvy422", "yuv422p", "98x65p 4:2:2 8-bit")]
    [InlineData("bgr24", "yuv420p", "98x64p 4:2:0 8-bit")]
    [InlineData("rgba", "yuv420p", "99x65p 4:2:0 8-bit")]
    [InlineData("gray", "yuv420p", "99x65p 4:2:0 8-bit")]
    public void Pixels_are_those_that_ffmpeg_gives(string stored, string planar, string format)
    {
        var input = shop.Make("in.nut", $"{Picture(0.08)} -s {format[..5]} -c:v rawvideo -pix_fmt {stored}");

        var shots = Read(input);

        Assert.Equal(format, shots[0].Format.ToString());
        Assert.Equal(
            shop.Bytes("out.yuv", $"-filter_threads 1 -i in.nut -pix_fmt {planar}"), shots.SelectMany(shot => shot.Pixels));
    }

    [Fact]
    public void Full_range_stays_as_it_is()
    {
        var shot = Read(shop.Make("in.avi", $"{Picture(0.04)} -c:v mjpeg -pix_fmt yuvj422p")).Single();

        Assert.Equal(new PictureFormat(96, 64, ChromaLayout.Yuv422, FullRange: true), shot.Format);
        Assert.Equal(shop.Bytes("out.yuv", "-i in.avi"), shot.Pixels);
    }

    [Fact]
    public void A_broadcast_keeps_its_fields_aspect_and_display_order()
    {
        var shots = Read(shop.Make("in.ts", $"{Picture(1)} -vf setfield=tff {Mpeg2} -bf 2 -flags +ilme+ildct -aspect 16:9"));

        Assert.Equal(shop.Bytes("out.yuv", "-threads 1 -i in.ts"), shots.SelectMany(shot => shot.Pixels));
        Assert.All(shots, (shot, index) =>
        {
            Assert.Equal((index, index * 40, 40), (shot.Number, shot.Time.TotalMilliseconds, shot.Duration.TotalMilliseconds));
            Assert.Equal(Scan.TopFieldFirst, shot.Format.Scan);
            Assert.Equal(16.0 / 9 * 64 / 96, shot.Aspect, 3);
            Assert.Null(shot.Sound);
        });
    }

    [Fact]
    public void Headerless_yuv_takes_its_shape_from_the_caller()
    {
        var bytes = shop.Bytes("in.yuv", $"{Picture(0.12)} -pix_fmt yuv422p");
        var options = new Dictionary<string, string> { ["pixel_format"] = "yuv422p", ["framerate"] = "50" };

        var shots = Read(new MediaInput(shop.PathOf("in.yuv")) { Size = (96, 64), Options = options });

        Assert.Equal(bytes, shots.SelectMany(shot => shot.Pixels));
        Assert.Equal(40, shots[2].Time.TotalMilliseconds);
    }

    [Theory]
    [InlineData("png")]
    [InlineData("jpg")]
    [InlineData("bmp")]
    public void A_still_may_have_any_name(string kind) =>
        Assert.Single(Read(shop.Write($"udp: écran 100%d *.{kind}", shop.Bytes($"in.{kind}", Picture(0.04)))));

    [Fact]
    public void A_splice_changes_the_format_and_time_runs_on()
    {
        var first = shop.Bytes("a.ts", $"{Picture(1)} -c:v libx264 -preset ultrafast -output_ts_offset 500");
        var second = shop.Bytes("b.ts", $"{Picture(1, "128x72")} -c:v libx264 -preset ultrafast");

        var shots = Read(shop.Write("both.ts", [.. first, .. second]));

        Assert.Equal([.. Enumerable.Repeat(96, 25), .. Enumerable.Repeat(128, 25)], shots.Select(shot => shot.Format.Width));
        Assert.Equal(Enumerable.Range(0, 50).Select(index => index * 40.0), shots.Select(shot => shot.Time.TotalMilliseconds));
    }

    [Fact]
    public void Video_that_moves_to_another_pid_is_followed()
    {
        var first = shop.Bytes("a.ts", $"{Picture(1)} -c:v libx264 -preset ultrafast");
        var second =
            shop.Bytes("b.ts", $"{Picture(1)} -vf hflip -c:v libx264 -preset ultrafast -streamid 0:0x200 -tables_version 1");

        var shots = Read(shop.Write("both.ts", [.. first, .. second]));

        // The demuxer cannot tell that the old PID's last picture is complete, and gives it when the input ends.
        var expected = Read(shop.PathOf("a.ts"))[..^1].Concat(Read(shop.PathOf("b.ts")));
        Assert.Equal(50, shots.Count);
        Assert.Equal(expected.SkipLast(1).Select(shot => shot.Pixels), shots[..^2].Select(shot => shot.Pixels));
    }

    [Fact]
    public void A_programme_is_chosen_by_number()
    {
        var programmes = "-program program_num=7:st=0 -program program_num=9:st=1";
        var input =
            new MediaInput(shop.Make("mux.ts", $"{Picture(0.4)} {Picture(0.4, "128x72")} -map 0 -map 1 {Mpeg2} {programmes}"));

        Assert.Equal(96, Read(input)[0].Format.Width);
        Assert.Equal(128, Read(input with { Program = 9 })[0].Format.Width);
        Assert.Equal("there is no programme 8; it has 7, 9",
            Assert.Throws<MediaException>(() => Read(input with { Program = 8 })).Message);
    }

    [Fact]
    public void The_transport_checks_see_each_packet_once_although_ffmpeg_seeks()
    {
        var bytes = shop.Bytes("in.ts", $"{Picture(2)} {Mpeg2} -muxrate 30M");
        using var reader = MediaReader.Open(new MediaInput(shop.PathOf("in.ts")));

        while (reader.Read() is { } frame)
        {
            frame.Dispose();
        }

        Assert.Equal((bytes.Length / 188, 0), (reader.Transport!.Counts.Packets, reader.Transport.Counts.ContinuityErrors));
    }

    [Theory]
    [InlineData("yuv420p", 1280, 720, 96, 54)]
    [InlineData("yuv420p", 720, 576, 1024, 576)]
    [InlineData("yuv422p10le", 642, 360, 482, 270)]
    [InlineData("yuv444p", 333, 201, 160, 98)]
    [InlineData("yuvj420p", 320, 180, 320, 180)]
    [InlineData("yuv420p", 2, 2, 16, 16)]
    public void A_copy_for_viewing_looks_as_ffmpeg_scales_it(string pixels, int width, int height, int toWidth, int toHeight)
    {
        var source = $"-f lavfi -i smptehdbars=s=640x360:d=0.04,gblur=12,scale={width}:{height} -pix_fmt {pixels} -strict -1";
        using var reader = MediaReader.Open(new MediaInput(shop.Make("in.y4m", source)));
        using var frame = reader.Read()!;
        using var scaler = new FrameScaler();

        using var copy = scaler.Scale(frame, toWidth, toHeight);

        var expected = shop.Bytes("to.yuv", $"-i in.y4m -s {toWidth}x{toHeight} -sws_flags area+accurate_rnd -pix_fmt yuvj420p");
        Assert.Equal(expected.Length, Shot.Of(copy).Pixels.Length);
        Assert.InRange(expected.Zip(Shot.Of(copy).Pixels, (a, b) => Math.Abs(a - b)).Average(), 0, 1.5);
    }

    [Fact]
    public void Previews_and_evidence_show_the_frame()
    {
        var input = shop.Make("in.y4m", "-f lavfi -i smptebars=s=640x360:d=0.04");
        using var reader = MediaReader.Open(new MediaInput(input));
        using var frame = reader.Read()!;
        using var encoder = new PreviewEncoder();
        using var scaler = new FrameScaler();
        using var small = scaler.Scale(frame, 160, 90);

        // Where libjpeg-turbo is installed, these two come from different encoders.
        var coarse = encoder.Encode(frame, 160, 90, quality: 45).ToArray();
        var jpeg = encoder.Encode(frame, 160, 90, quality: 90).ToArray();

        Assert.Equal((160, 90), PreviewEncoder.Fit(frame, 160));
        Assert.True(coarse.Length < jpeg.Length);
        var expected = shop.Bytes("small.yuv", "-i in.y4m -s 160x90 -pix_fmt yuvj420p");
        Assert.InRange(MeanError(expected, Read(shop.Write("preview.jpg", jpeg)).Single().Pixels), 0, 2);
        Assert.InRange(MeanError(expected, Read(shop.Write("coarse.jpg", coarse)).Single().Pixels), 0, 3);
        Assert.InRange(MeanError(expected, Shot.Of(small).Pixels), 0, 2);
        Assert.InRange(
            MeanError(Shot.Of(frame).Pixels, Read(shop.Write("full.png", PngEncoder.Encode(frame))).Single().Pixels), 0, 0.5);

        static double MeanError(byte[] a, byte[] b) => a.Length == b.Length ? a.Zip(b, (x, y) => Math.Abs(x - y)).Average() : 255;
    }
}
