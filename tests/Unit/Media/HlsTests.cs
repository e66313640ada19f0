using System.Text;
using Framewatch.Media;
using static Framewatch.UnitTests.Media.Workshop;

namespace Framewatch.UnitTests.Media;

public sealed class HlsTests : IDisposable
{
    private const string Segments = "-c:v libx264 -preset ultrafast -g 25 -hls_time 1 -hls_list_size 0";

    private readonly Workshop shop = new();
    private readonly WebServer web;

    public HlsTests() => web = new WebServer(shop);

    public void Dispose()
    {
        web.Dispose();
        shop.Dispose();
    }

    [Theory]
    [InlineData("ts", 404, 1, 1)]
    [InlineData("ts", 503, 1, 12)]
    [InlineData("m4s", 403, 2, 2)]
    [InlineData("ts", 404, 0, 2)]
    [InlineData("ts", 410, 12, 2)]
    public void Missing_segments_are_one_outage_of_their_length_with_the_status(string type, int status, int first, int count)
    {
        shop.Make("a.m3u8", $"{Picture(14)} {Segments} -hls_segment_type {(type == "ts" ? "mpegts" : "fmp4")}");
        foreach (var number in Enumerable.Range(first, count))
        {
            web.Answers[$"a{number}.{type}"] = WebServer.Status(status);
        }

        var (times, outages, faults) = Watch(new MediaInput(web["a.m3u8"]));

        var outage = Assert.Single(outages);
        Assert.Equal((count, $"a segment is missing: HTTP {status}"), (outage.Lasted.TotalSeconds, outage.Cause));
        Assert.Equal((25 * (14 - count), 0), (times.Count, faults));
        Assert.Equal((first is 0 or 12 ? 14 - count : 14) - 0.04, times[^1], 2);
    }

    [Fact]
    public void A_segment_that_breaks_off_is_an_outage_and_the_stream_goes_on()
    {
        shop.Make("a.m3u8", $"{Picture(3)} {Segments}");
        var whole = File.ReadAllBytes(shop.PathOf("a1.ts"));
        web.Answers["a1.ts"] = WebServer.Body(whole[..(whole.Length / 2)], claimed: whole.Length);

        var (times, outages, _) = Watch(new MediaInput(web["a.m3u8"]));

        Assert.StartsWith("a segment breaks off", Assert.Single(outages).Cause);
        Assert.InRange(times[^1], 2.6, 3.3);
    }

    [Fact]
    public void A_live_stream_tells_of_a_missing_segment_before_the_next_picture_comes()
    {
        shop.Make("a.m3u8", $"{Picture(5)} {Segments}");
        Live(0, 3);
        web.Answers["a2.ts"] = web.Answers["a3.ts"] = WebServer.Status(404);
        using var reader = MediaReader.Open(new MediaInput(web["live.m3u8"]));
        var (frames, told) = (0, new List<(int, string)>());
        reader.PicturesMissing += cause =>
        {
            told.Add((frames, cause));
            Live(2, 3, "#EXT-X-ENDLIST\n");
        };

        for (; reader.Read() is { } frame; frames++)
        {
            frame.Dispose();
        }

        Assert.Equal((true, 75, (50, "a segment is missing: HTTP 404")), (reader.IsLive, frames, told.Distinct().Single()));
    }

    [Fact]
    public void A_live_stream_is_followed_when_its_encoder_starts_counting_afresh()
    {
        shop.Make("old.m3u8", $"{Picture(3)} {Segments} -start_number 500 -hls_segment_filename a%d.ts -output_ts_offset 500");
        shop.Make("new.m3u8", $"{Picture(2, "160x96")} {Segments} -hls_segment_filename a%d.ts");
        Live(500, 3);
        web.Answers["a502.ts"] =
            (_ => Live(0, 2, "#EXT-X-ENDLIST\n")) + WebServer.Body(File.ReadAllBytes(shop.PathOf("a502.ts")));

        var (times, outages, faults) = Watch(new MediaInput(web["live.m3u8"]));

        Assert.Equal((125, 0, 0), (times.Count, outages.Count, faults));
        Assert.Equal(4.96, times[^1], 2);
    }

    [Fact]
    public void A_probe_checks_the_segments_of_its_duration()
    {
        var path = shop.Make("a.m3u8", $"{Picture(4)} {Segments}");
        var second = File.ReadAllBytes(shop.PathOf("a1.ts"));
        shop.Write("a1.ts", [.. second[..(6 * 188)], .. second[(7 * 188)..]]);
        long PacketsIn(int segments) =>
            Enumerable.Range(0, segments).Sum(at => new FileInfo(shop.PathOf($"a{at}.ts")).Length / 188);
        Live(0, 3);

        var live = TransportProbe.Read(new MediaInput(web["live.m3u8"]), TimeSpan.FromSeconds(2));
        var whole = TransportProbe.Read(new MediaInput(path), TimeSpan.FromSeconds(2));

        Assert.Equal((PacketsIn(2), 1, PacketsIn(4)), (live.Counts.Packets, live.Counts.Faults, whole.Counts.Packets));
        Assert.NotNull(Assert.Single(live.Programmes).Video);
        Live(7, 3);
        Assert.EndsWith(
            "HTTP 404",
            Assert.Throws<MediaException>(() => TransportProbe.Read(new(web["live.m3u8"]), TimeSpan.FromSeconds(2))).Message);
    }

    [Fact]
    public void A_live_stream_with_no_segment_at_all_is_refused_with_the_status()
    {
        Live(0, 3);

        Assert.EndsWith("HTTP 404", Assert.Throws<MediaException>(() => Read(web["live.m3u8"])).Message);
    }

    [Theory]
    [InlineData("fmp4")]
    [InlineData("mpegts")]
    public void An_advert_is_decoded_with_its_own_header_and_time_runs_on(string type)
    {
        var show = shop.Make("show.m3u8", $"{Picture(2)} {Segments} -hls_segment_type {type} -hls_fmp4_init_filename show.mp4");
        var advert = shop.Make(
            "ad.m3u8",
            $"{Picture(1, "160x96")} {Segments} -hls_segment_type {type} -hls_fmp4_init_filename ad.mp4 -output_ts_offset 6");
        var parts = new[] { show, advert, show };
        Write("all.m3u8", string.Join(
            "#EXT-X-DISCONTINUITY\n", parts.Select(part => File.ReadAllText(part).Replace("#EXT-X-ENDLIST", "")))
            + "#EXT-X-ENDLIST\n");

        var shots = Read(web["all.m3u8"]);

        Assert.Equal(parts.SelectMany(Read).Select(shot => shot.Pixels), shots.Select(shot => shot.Pixels));
        Assert.Equal(4.96, shots[^1].Time.TotalSeconds, 2);
    }

    [Fact]
    public void A_ladder_is_read_at_its_largest_variant_or_the_wanted_one_with_the_main_or_the_wanted_sound()
    {
        shop.Make("low.m3u8", $"{Picture(3)} {Segments}");
        shop.Make("high.m3u8", $"{Picture(3, "160x96")} {Segments}");
        shop.Make("told.m3u8", $"{Tone(3)} -hls_time 1 -ac 1");
        shop.Make("main.m3u8", $"{Tone(3)} -hls_time 1 -ac 2");
        Write("all.m3u8", """
            #EXTM3U
            #EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",LANGUAGE="de",URI="told.m3u8"
            #EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",LANGUAGE="en",DEFAULT=YES,URI="main.m3u8"
            #EXT-X-STREAM-INF:BANDWIDTH=9,CODECS="avc1.42c00a,mp4a.40.2",RESOLUTION=96x64,AUDIO="a"
            low.m3u8
            #EXT-X-STREAM-INF:BANDWIDTH=8,RESOLUTION=160x96,AUDIO="a"
            high.m3u8
            """);
        var input = new MediaInput(web["all.m3u8"]);

        Assert.Equal((160, 2), Describe(input));
        Assert.Equal((96, 1), Describe(input with { Variant = (96, 64), SoundTrack = "ger" }));
        Assert.Equal((96, 2), Describe(input with { Program = 0 }));
        using (var reader = MediaReader.Open(input))
        {
            Assert.Equal(1, reader.Program);
        }

        Assert.EndsWith("96x64, 160x96", Assert.Throws<MediaException>(() => Read(input with { Variant = (16, 16) })).Message);

        static (int, int) Describe(MediaInput input)
        {
            var shots = Read(input);
            Assert.All(shots[2..70], shot => Assert.InRange(shot.Sound!.Length, 1919, 1921));
            return (shots[30].Format.Width, shots[30].Sound!.Channels);
        }
    }

    [Fact]
    public void Separate_sound_follows_a_splice_and_its_missing_segments_hold_up_no_picture()
    {
        foreach (var (name, source) in new[] { ("v", Picture(6)), ("s", Tone(6)) })
        {
            var text = File.ReadAllText(
                shop.Make($"{name}.m3u8", $"{source} {Segments} -hls_segment_type fmp4 -hls_fmp4_init_filename {name}.mp4"));
            Write($"{name}.m3u8", text.Replace("#EXT-X-ENDLIST", "#EXT-X-DISCONTINUITY") + text);
        }

        Write("all.m3u8", "#EXTM3U\n#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID=a,URI=s.m3u8\n#EXT-X-STREAM-INF:AUDIO=a\nv.m3u8\n");
        web.Answers["s1.m4s"] = web.Answers["s2.m4s"] = web.Answers["s3.m4s"] = WebServer.Status(404);

        var shots = Read(web["all.m3u8"]);

        Assert.Equal(300, shots.Count);
        Assert.All(shots.Chunk(150), part =>
        {
            Assert.All(part[2..20].Concat(part[105..145]), shot => Assert.InRange(shot.Sound!.Length, 1919, 1921));
            Assert.All(part[30..95], shot => Assert.Equal(0, shot.Sound?.Length));
        });
    }

    [Fact]
    public void Bare_sound_is_timed_by_its_tag()
    {
        shop.Make("v.m3u8", $"{Picture(2)} {Segments} -output_ts_offset 98.6");
        byte[] stamp = [.. "com.apple.streaming.transportStreamTimestamp\0"u8, 0, 0, 0, 0, 0, 0x89, 0x54, 0x40];
        byte[] tag = [.. "ID3"u8, 4, 0, 0, 0, 0, 0, 63, .. "PRIV"u8, 0, 0, 0, 53, 0, 0, .. stamp];
        shop.Write("s.aac", [.. tag, .. shop.Bytes("plain.aac", Tone(2))]);
        Write("s.m3u8", "#EXTM3U\n#EXTINF:2,\ns.aac\n#EXT-X-ENDLIST\n");
        Write("all.m3u8", "#EXTM3U\n#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID=a,URI=s.m3u8\n#EXT-X-STREAM-INF:AUDIO=a\nv.m3u8\n");

        Assert.All(Read(web["all.m3u8"])[2..45], shot => Assert.InRange(shot.Sound!.Length, 1919, 1921));
    }

    [Theory]
    [InlineData("-hls_enc 1 -hls_enc_key 0123456789abcdef -hls_enc_key_url a.m3u8.key")]
    [InlineData("-hls_flags single_file")]
    public void Encrypted_segments_and_ranges_of_one_file_give_the_same_pictures(string options)
    {
        var plain = Read(shop.Make("plain.ts", $"{Picture(3)} -c:v libx264 -preset ultrafast -g 25"));

        var shots = Read(shop.Make("a.m3u8", $"{Picture(3)} {Segments} {options}"));

        Assert.Equal(plain.Select(shot => shot.Pixels), shots.Select(shot => shot.Pixels));
    }

    [Fact]
    public void Segments_are_checked_without_the_limits_on_repetition_and_fetched_with_the_headers_and_cookies()
    {
        shop.Make("a.m3u8", $"{Picture(3)} {Segments} -hls_segment_options pcr_period=500");
        web.Answers["start"] = WebServer.Status(302, "Location: /cdn/a.m3u8\r\nSet-Cookie: pass=1; path=/\r\n");
        using var reader = MediaReader.Open(
            new MediaInput(web["start"]) { Options = new Dictionary<string, string> { ["headers"] = "Origin: here\r\n" } });
        while (reader.Read() is { } frame)
        {
            frame.Dispose();
        }

        Assert.Equal(["packets"], reader.Transport!.Counts.Named().Where(count => count.Count > 0).Select(count => count.Name));
        Assert.Matches("(?s)^GET /cdn/a2.ts(?=.*Origin: here)(?=.*pass=1)", web.Requests.Last());
    }

    [Theory]
    [InlineData("udp/list.m3u8")]
    [InlineData("rtp/list.m3u8")]
    public void A_playlist_on_a_server_cannot_name_a_file(string path)
    {
        var file = shop.Make("own.ts", $"{Picture(1)} {Mpeg2}");
        Write("list.m3u8", $"#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nfile:{file}\n#EXT-X-ENDLIST\n");
        var byFFmpeg = new Dictionary<string, string> { ["live_start_index"] = "0" };

        Assert.Contains("only HTTP", Assert.Throws<MediaException>(() => Read(web[path])).Message);
        Assert.Throws<MediaException>(() => Read(new MediaInput(web[path]) { Options = byFFmpeg }));
        Assert.Equal(25, Read(new MediaInput(shop.PathOf("list.m3u8")) { Options = byFFmpeg }).Count);
    }

    [Fact]
    public void Opening_may_take_longer_than_for_other_inputs()
    {
        var list = shop.Bytes("a.m3u8", $"{Picture(1)} {Segments}");
        web.Answers["a.m3u8"] = (_ => Thread.Sleep(1200)) + WebServer.Body(list);

        Assert.Equal(25, Read(new MediaInput(web["a.m3u8"]) { StallTimeout = TimeSpan.FromSeconds(0.5) }).Count);
    }

    private static (List<double> Times, List<PictureOutage> Outages, int Faults) Watch(MediaInput input)
    {
        using var reader = MediaReader.Open(input);
        var (times, outages, faults) = (new List<double>(), new List<PictureOutage?>(), 0);
        while (true)
        {
            using var frame = reader.Read();
            outages.Add(reader.Outage);
            faults += reader.TransportFaults;
            if (frame is null)
            {
                return (times, [.. outages.OfType<PictureOutage>()], faults);
            }

            times.Add(frame.Time.TotalSeconds);
        }
    }

    private void Write(string name, string text) => shop.Write(name, Encoding.ASCII.GetBytes(text));

    private void Live(int first, int count, string end = "") => web.Answers["live.m3u8"] = WebServer.Body(Encoding.ASCII.GetBytes(
        $"#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXT-X-MEDIA-SEQUENCE:{first}\n"
        + string.Concat(Enumerable.Range(first, count).Select(number => $"#EXTINF:1,\na{number}.ts\n")) + end));
}
