using System.Net;
using System.Net.Sockets;
using Framewatch.Media;
using Framewatch.Transport;
using static Framewatch.UnitTests.Media.Workshop;

namespace Framewatch.UnitTests.Media;

public sealed class BadInputTests : IDisposable
{
    private readonly Workshop shop = new();

    public void Dispose() => shop.Dispose();

    [Fact]
    public void A_refusal_is_one_line_that_names_the_cause()
    {
        var garbage = new byte[50_000];
        new Random(1).NextBytes(garbage);
        shop.Make("cover.png", Picture(0.04));
        (MediaInput Input, string Cause)[] cases =
        [
            (new(shop.PathOf("gone.ts")), "not found"),
            (new(shop.PathOf("t\uFFFDl\uFFFD.ts")), "not in UTF-8"),
            (new(shop.PathOf("")), "folder"),
            (new(shop.Write("empty.ts", [])), "empty"),
            (new(shop.Write("garbage.mp4", garbage)), "not a video format"),
            (new(shop.Write("notes.txt",
                [.. Enumerable.Repeat("Just some words.\n"u8.ToArray(), 500).SelectMany(line => line)])), "not a video format"),
            (new(shop.Write("huge.y4m", "YUV4MPEG2 W8000 H6000 F25:1 C420\nFRAME\n"u8)), "too large"),
            (new(shop.Make("song.mp3", $"{Tone(1)} -i cover.png -map 0 -map 1 -c:v copy")), "no video"),
            (new(shop.Write("grab.yuv", garbage)), "--size"),
            (new(shop.PathOf("grab.yuv")) { Size = (1920, 1080) }, "no whole picture"),
            (new(shop.PathOf("grab.yuv")) { Size = (9000, 9000) }, "too large"),
            (new(shop.PathOf("cover.png")) { Options = new Dictionary<string, string> { ["standrad"] = "PAL" } },
                "unknown option 'standrad'"),
            (new("lavfi:nosuchsource"), "nosuchsource"),
            (new($"v4l2:{shop.PathOf("video9")}"), "No such file"),
        ];

        Assert.All(cases, entry =>
        {
            var error = Assert.Throws<MediaException>(() => Read(entry.Input));
            Assert.Contains(entry.Cause, error.Message);
            Assert.DoesNotContain('\n', error.Message);
        });
    }

    [Fact]
    public void Scrambled_video_is_named_and_passed_over_for_a_clear_programme()
    {
        var programmes = "-program program_num=1:st=0 -program program_num=2:st=1";
        var bytes = shop.Bytes("mux.ts", $"{Picture(1)} {Picture(1, "128x72")} -map 0 -map 1 {Mpeg2} {programmes}");
        ScrambleFirstVideo(bytes, from: 0);
        var input = new MediaInput(shop.Write("half.ts", bytes));

        Assert.Equal(128, Read(input)[0].Format.Width);
        Assert.Equal(MediaProblem.Scrambled, Assert.Throws<MediaException>(() => Read(input with { Program = 1 })).Problem);
    }

    [Theory]
    [InlineData("lt(t\\,1)+gte(t\\,14)", 13)]
    [InlineData("lt(t\\,11)", 4)]
    public void A_broadcast_whose_picture_is_missing_while_the_sound_goes_on_has_an_outage(string kept, double seconds)
    {
        var outage =
            Assert.Single(Outages(shop.Make("in.ts", $"{Picture(15)} {Tone(15)} -vf select={kept} -fps_mode vfr {Mpeg2} -c:a mp2")));

        Assert.False(outage.Scrambled);
        Assert.Equal(seconds, outage.Lasted.TotalSeconds, tolerance: 0.1);
    }

    [Fact]
    public void A_broadcast_that_turns_scrambled_has_an_outage_of_about_that_length()
    {
        var bytes = shop.Bytes("in.ts", $"{Picture(6)} {Mpeg2}");
        ScrambleFirstVideo(bytes, from: bytes.Length / 188 / 2);

        var outage = Assert.Single(Outages(shop.Write("later.ts", bytes)));

        Assert.True(outage.Scrambled);
        Assert.Equal(3, outage.Lasted.TotalSeconds, tolerance: 0.5);
    }

    [Fact]
    public void A_file_cut_short_gives_what_is_there()
    {
        var bytes = shop.Bytes("whole.mkv", $"{Picture(2)} {Mpeg2}");

        Assert.InRange(Read(shop.Write("cut.mkv", bytes.AsSpan(0, bytes.Length * 3 / 4))).Count, 25, 45);
    }

    [Fact]
    public void Heavy_damage_gives_the_same_frames_every_time_and_time_stays_sane()
    {
        var clean = shop.Bytes("clean.ts", $"{Picture(4, "160x96")} {Tone(4)} {Mpeg2} -c:a mp2");
        for (var seed = 0; seed < 8; seed++)
        {
            new BitErrors(level: 6, seed).Apply(new MemoryStream(clean), () => File.Create(shop.PathOf("bad.ts")));

            var shots = Read(shop.PathOf("bad.ts"));

            Assert.InRange(shots.Count, 80, 105);
            Assert.InRange(shots[^1].Time.TotalSeconds, 3, 4.6);
            Assert.All(shots.Zip(shots.Skip(1)), pair => Assert.True(pair.First.Time < pair.Second.Time));
            Assert.Equal(shots.Select(shot => shot.Pixels), Read(shop.PathOf("bad.ts")).Select(shot => shot.Pixels));
        }
    }

    [Fact]
    public async Task A_stream_that_goes_quiet_gives_its_frames_and_then_stalls()
    {
        var clip = shop.Bytes("in.ts", $"{Picture(4)} {Mpeg2}");
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var input = new MediaInput($"tcp://{listener.LocalEndpoint}") { StallTimeout = TimeSpan.FromSeconds(1.5) };
        var serving = Task.Factory.StartNew(
            () =>
            {
                var peer = listener.AcceptSocket();
                peer.Send(clip);
                return peer;
            },
            TaskCreationOptions.LongRunning);
        using var reader = MediaReader.Open(input);
        var frames = 0;

        var error = Assert.Throws<MediaException>(() =>
        {
            for (; reader.Read() is { } frame; frames++)
            {
                frame.Dispose();
            }
        });

        using var quiet = await serving;
        Assert.True(reader.SetsPace);
        Assert.Equal((MediaProblem.Stalled, 100), (error.Problem, frames));
    }

    [Fact]
    public void Cancelling_ends_the_wait_for_a_silent_source()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        using var cancel = new CancellationTokenSource(TimeSpan.FromMilliseconds(200));
        var input = new MediaInput($"tcp://{listener.LocalEndpoint}") { StallTimeout = TimeSpan.FromMinutes(1) };

        Assert.Throws<OperationCanceledException>(() => MediaReader.Open(input, cancel.Token));
    }

    [Theory]
    [InlineData("udp://@239.1.1.1:5000", "udp://@239.1.1.1:5000")]
    [InlineData("rtsp://admin:secret@camera:554/", "rtsp://***@camera:554/")]
    [InlineData("rtsp://admin:se/cr@et@camera/1", "rtsp://***")]
    [InlineData("srt://head:9000?passphrase=secret", "srt://head:9000?***")]
    [InlineData("http://iptv.example/live/user/secret/1.ts", "http://iptv.example/***")]
    [InlineData("http://iptv.example/get?user=me@secret", "http://***")]
    [InlineData("v4l2:/dev/video0", "v4l2:/dev/video0")]
    public void Secrets_stay_out_of_an_inputs_name(string location, string shown) =>
        Assert.Equal(shown, new MediaInput(location).ToString());

    private static void ScrambleFirstVideo(byte[] bytes, int from)
    {
        var random = new Random(2);
        for (var at = from * 188; at < bytes.Length; at += 188)
        {
            if (bytes.AsSpan(at) is [_, 0x01 or 0x41, 0x00, ..])
            {
                bytes[at + 3] = (byte)(0x90 | bytes[at + 3] & 0x0F);
                random.NextBytes(bytes.AsSpan(at + 4, 184));
            }
        }
    }

    private static List<PictureOutage> Outages(string path)
    {
        using var reader = MediaReader.Open(new MediaInput(path));
        var outages = new List<PictureOutage?>();
        for (var more = true; more; outages.Add(reader.Outage))
        {
            using var frame = reader.Read();
            more = frame is not null;
        }

        return [.. outages.OfType<PictureOutage>()];
    }
}
