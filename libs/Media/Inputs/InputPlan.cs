using FFmpeg.AutoGen;
using Framewatch.Frames;

namespace Framewatch.Media;

/// <summary>How FFmpeg is to open an input.</summary>
/// <param name="Url">The location in FFmpeg's terms.</param>
/// <param name="Format">The demuxer, or null to find it from the bytes.</param>
/// <param name="IsByteStream">It is one run of bytes, which may be a transport stream to check.</param>
internal sealed record InputPlan(string Url, string? Format, bool IsByteStream)
{
    public const string Whitelist = "protocol_whitelist";
    public const int MultiplexProbeBytes = 24 << 20;

    private const string Headerless = "rawvideo";
    private const string Pipe = "pipe:0";

    private static readonly Dictionary<string, string> RawFormats = new(StringComparer.OrdinalIgnoreCase)
    {
        [".yuv"] = "yuv420p",
        [".raw"] = "yuv420p",
        [".i420"] = "yuv420p",
        [".nv12"] = "nv12",
        [".uyvy"] = "uyvy422",
        [".yuyv"] = "yuyv422",
        [".yuy2"] = "yuyv422",
        [".rgb"] = "rgb24",
    };

    /// <summary>Where Debian, Red Hat and Alpine keep the trusted issuers. Not every build of FFmpeg finds them.</summary>
    private static readonly string[] TrustStores =
        ["/etc/ssl/certs/ca-certificates.crt", "/etc/pki/tls/certs/ca-bundle.crt", "/etc/ssl/cert.pem"];

    public bool IsStandardInput => Url == Pipe;

    /// <summary>What the input may name: a playlist must not send us from the disk to the network, nor the other way.</summary>
    public static string ProtocolsFor(MediaInput input) => input.Kind == InputKind.File
        ? "file,crypto,data"
        : input.Options.GetValueOrDefault(Whitelist, "http,https,tls,tcp,udp,rtp,httpproxy,crypto,data");

    /// <summary>The user's options, over those that every connection needs.</summary>
    public static OptionSet ProtocolOptions(MediaInput input)
    {
        // FFmpeg's own default changed in version 9.
        var options = new OptionSet().Set("tls_verify", input.VerifyTls ? 1 : 0);
        if (input.VerifyTls)
        {
            options.Set("ca_file", Environment.GetEnvironmentVariable("SSL_CERT_FILE") ?? Array.Find(TrustStores, File.Exists));
        }

        // Only when this runs out does RTSP give up on UDP and try TCP. To other protocols the option means other things.
        return options.Set("timeout", input.IsRtsp ? (long)input.StallTimeout.TotalMicroseconds : null).SetAll(input.Options);
    }

    /// <summary>Refuses what can be refused without FFmpeg.</summary>
    public static InputPlan For(MediaInput input)
    {
        if (input.Size is var (width, height) && new PictureFormat(width, height).Problem() is { } problem)
        {
            throw new MediaException(problem);
        }

        return input.Kind switch
        {
            InputKind.Device => new InputPlan(input.Address, input.Scheme, IsByteStream: false),
            InputKind.Url when Multiplex.Carries(input) => new InputPlan("", "mpegts", IsByteStream: true),
            InputKind.Url => new InputPlan($"{input.Scheme}:{input.Address}", null, IsByteStreamUrl(input)),
            _ when input.Location == "-" => new InputPlan(Pipe, input.Size is null ? null : Headerless, IsByteStream: true),
            _ => ForFile(input),
        };
    }

    /// <summary>A stream that moves to another PID stays the same stream, and a '%d' in a still's name is no pattern.</summary>
    public static OptionSet ContainerOptions(OptionSet options) =>
        options.Set("merge_pmt_versions", 1).Set("scan_all_pmts", 1).Set("pattern_type", "none");

    public OptionSet Options(MediaInput input)
    {
        var options = ContainerOptions(Multiplex.Carries(input) ? new OptionSet() : ProtocolOptions(input));
        if (input.Size is var (width, height))
        {
            options.Set("video_size", $"{width}x{height}");
        }

        if (input.Kind == InputKind.File)
        {
            options.Set("pixel_format", Format == Headerless ? RawFormats.GetValueOrDefault(Path.GetExtension(Url)) : null);
        }
        else if (Multiplex.Carries(input))
        {
            // Every PMT comes within a second, however fast the multiplex is. The user's options are our own socket's.
            return options.Set("analyzeduration", ffmpeg.AV_TIME_BASE).Set("probesize", MultiplexProbeBytes);
        }
        else
        {
            // Probing holds the first picture back.
            options.Set("analyzeduration", 2 * ffmpeg.AV_TIME_BASE);
        }

        return options.SetAll(input.Options);
    }

    private static InputPlan ForFile(MediaInput input)
    {
        var path = input.FilePath;
        if (Directory.Exists(path))
        {
            throw new MediaException("this is a folder, not a file");
        }

        if (!File.Exists(path))
        {
            // The runtime has put this mark for each byte of the name that it could not read.
            throw new MediaException(path.Contains('\uFFFD') ? "the name is not in UTF-8; rename the file" : "file not found");
        }

        if (path.StartsWith("/dev/video", StringComparison.Ordinal))
        {
            throw new MediaException($"this is a capture device; write v4l2:{path}");
        }

        var sized = input.Size is not null || input.Options.ContainsKey("video_size");
        var raw = RawFormats.ContainsKey(Path.GetExtension(path));
        if (raw && !sized)
        {
            throw new MediaException("headerless YUV does not tell its picture size; give it with --size WIDTHxHEIGHT");
        }

        if (!raw && sized && HasContainerExtension(path))
        {
            throw new MediaException("--size is for headerless YUV and capture devices; this file tells its own size");
        }

        return new InputPlan("file:" + Path.GetFullPath(path), sized ? Headerless : null, IsByteStream: true);
    }

    private static unsafe bool HasContainerExtension(string path)
    {
        FFmpegLibrary.Load();
        var format = ffmpeg.av_guess_format(null, "input" + Path.GetExtension(path), null);
        return format != null && FFmpegLibrary.Text(format->name) != Headerless;
    }

    private static bool IsByteStreamUrl(MediaInput input) => input.IsHttp || input.Scheme is "tcp" or "srt" or "rist";
}
