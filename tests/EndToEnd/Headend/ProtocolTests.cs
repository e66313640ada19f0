using System.Net;
using System.Net.Sockets;
using Framewatch.Media;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace Framewatch.EndToEndTests;

/// <summary>Each protocol and codec, through a real socket on loopback.</summary>
public sealed class ProtocolTests : IDisposable
{
    private const int Wanted = 25;

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("udp", "mpeg2video", "mp2", "mpeg2video")]
    [InlineData("rtp", "libx264", "aac", "h264")]
    [InlineData("udp", "libx264", "ac3", "h264")]
    [InlineData("rtp", "libx265", "eac3", "hevc")]
    public async Task FFmpegs_own_datagrams_give_picture_and_sound(string scheme, string video, string sound, string codec)
    {
        var clip = await Streams.EncodeAsync(folder["clip.ts"], 2, video, sound, "-preset ultrafast");
        var url = $"{scheme}://127.0.0.1:{Playout.FreePort()}";
        await using var sender =
            Send(clip, scheme == "rtp" ? "rtp_mpegts" : "mpegts", $"{url}{(scheme == "rtp" ? RtcpPort() : "")}");

        var seen = await WatchAsync(new MediaInput(url));

        Assert.Equal((codec, true, true), (seen.Codec, seen.HasSound, seen.IsChecked));
    }

    [Fact]
    public async Task Datagrams_with_no_tables_give_picture_and_sound()
    {
        var clip = await Streams.EncodeAsync(folder["clip.ts"], 8, "mpeg2video", "mp2", $"-muxrate {Streams.MultiplexRate}");
        var bytes = await File.ReadAllBytesAsync(clip);
        for (var at = 0; at < bytes.Length; at += 188)
        {
            // The PAT and the PMT become null packets.
            if (bytes.AsSpan(at) is [_, 0x40 or 0x50, 0x00, ..])
            {
                bytes[at + 1] = 0x1F;
                bytes[at + 2] = 0xFF;
            }
        }

        await File.WriteAllBytesAsync(clip, bytes);
        var port = Playout.FreePort();
        using var sender = new Playout(clip, Streams.MultiplexRate, rtp: false, port);

        var seen = await WatchAsync(new MediaInput($"udp://127.0.0.1:{port}"));

        Assert.Equal(("mpeg2video", true, true), (seen.Codec, seen.HasSound, seen.IsChecked));
    }

    [Fact]
    public async Task Srt_is_decoded_and_checked()
    {
        var clip = await Streams.EncodeAsync(folder["clip.ts"], 2, "libx264", "aac");
        var url = $"srt://127.0.0.1:{Playout.FreePort()}";
        await using var sender = Send(clip, "mpegts", $"{url}?mode=listener");

        var seen = await WatchAsync(new MediaInput($"{url}?connect_timeout=60000"));

        Assert.Equal(("h264", true, true), (seen.Codec, seen.HasSound, seen.IsChecked));
    }

    [Fact]
    public async Task A_live_hls_playlist_is_followed_over_http_through_a_redirect()
    {
        var clip = await Streams.EncodeAsync(folder["clip.ts"], 2, "libx264", "aac");
        await using var sender = Send(clip, "hls", folder["live.m3u8"], "-hls_time", "0.4", "-hls_list_size", "2");
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        await using var web = builder.Build();
        web.MapGet("/start", () => Results.Redirect("/cdn/live.m3u8"));

        // Newer FFmpegs know a playlist only by its media type, if the address that they were given has no extension.
        web.MapGet("/cdn/{name}", (string name) => Results.Bytes(
            File.ReadAllBytes(folder[name]), name == "live.m3u8" ? "application/vnd.apple.mpegurl" : "video/mp2t"));
        await web.StartAsync();
        await Wait.UntilAsync(() => File.Exists(folder["live.m3u8"]));

        // More than the playlist lists at any one time.
        var seen = await WatchAsync(new MediaInput($"{web.Urls.Single()}/start"), frames: 60);

        Assert.Equal(("h264", true), (seen.Codec, seen.HasSound));
    }

    [Theory]
    [InlineData("tcp")]
    [InlineData("udp+tcp")]
    public async Task Rtsp_is_decoded_over_tcp_also_after_udp_has_brought_nothing(string transports)
    {
        var clip = await Streams.EncodeAsync(folder["clip.ts"], 8, "libx264", "mp2");
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var serving = RtspServer.ServeAsync(listener, await File.ReadAllBytesAsync(clip));

        var seen = await WatchAsync(new MediaInput($"rtsp://{listener.LocalEndpoint}/news")
        {
            Options = new Dictionary<string, string> { ["rtsp_transport"] = transports },
            StallTimeout = transports == "tcp" ? Wait.Limit : TimeSpan.FromSeconds(3),
        });

        Assert.Equal(("h264", true), (seen.Codec, seen.HasSound));
        await serving.WaitAsync(Wait.Limit)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
    }

    [Theory]
    [InlineData("mpeg2video", false)]
    [InlineData("libx264", true)]
    public async Task A_live_programme_is_followed_to_other_pids_and_a_new_codec_asks_for_tuning_in_again(
        string then, bool retunes)
    {
        const string Rate = "-b:v 200k -muxrate 1000000";
        var first = await Streams.EncodeAsync(folder["a.ts"], 3, "mpeg2video", "mp2", $"{Rate} -b:a 64k");
        var second = await Streams.EncodeAsync(
            folder["b.ts"], 20, then, "mp2",
            $"{Rate} -b:a 64k -vf scale=128:96 -mpegts_start_pid 0x200 -mpegts_pmt_start_pid 0x1100 "
            + "-tables_version 1 -output_ts_offset 3");
        await File.WriteAllBytesAsync(folder["both.ts"], [.. File.ReadAllBytes(first), .. File.ReadAllBytes(second)]);
        var port = Playout.FreePort();
        var input = new MediaInput($"udp://127.0.0.1:{port}") { StallTimeout = Wait.Limit };
        using var multiplex = Multiplex.Open(input);
        using var playout = new Playout(folder["both.ts"], 1_000_000, rtp: false, port);
        using var reader = MediaReader.Open(input);

        var error = Record.Exception(() =>
        {
            // Until the second part has given both picture and sound.
            for (var found = false; !found;)
            {
                using var frame = reader.Read()!;
                found = frame is { Format.Width: 128, Sound.Length: > 0 };
                Assert.InRange(frame.Time.TotalSeconds, 0, 15);
                Assert.InRange(playout.Sent * Playout.DatagramBytes, 0, new FileInfo(folder["both.ts"]).Length);
            }
        });

        Assert.Equal(retunes ? "the programme has changed its codecs" : null, error?.Message);
        Assert.Equal([0x1100, 0x200, 0x201], multiplex.Monitor.Programme(1)!.Pids.Select(pid => pid.Pid));
    }

    /// <summary>FFmpeg would send its RTCP to the next port, which may be anybody's.</summary>
    private static string RtcpPort() => $"?rtcpport={Playout.FreePort()}";

    private static ChildProcess Send(string clip, string format, string url, params string[] options) => new(
        "ffmpeg",
        ["-nostdin", "-v", "error", "-re", "-stream_loop", "90", "-i", clip, "-c", "copy", .. options, "-f", format, url]);

    private static Task<(string Codec, bool HasSound, bool IsChecked)> WatchAsync(MediaInput input, int frames = Wanted) =>
        Task.Run(() =>
        {
            var isTimed = input.Location.StartsWith("rtsp", StringComparison.Ordinal);
            using var reader = MediaReader.Open(isTimed ? input : input with { StallTimeout = Wait.Limit / 2 });
            var hasSound = false;
            for (var count = 0; count < frames; count++)
            {
                using var frame = reader.Read()!;
                Assert.Equal(160, frame.Format.Width);
                hasSound |= frame.Sound is { } sound && sound.Samples.Span.ContainsAnyExcept((short)0);
            }

            return (reader.Codec, hasSound, reader.Transport?.Counts.Packets > 0);
        });
}
