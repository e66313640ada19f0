using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using Framewatch.Frames;
using Framewatch.Media;

namespace Framewatch.Cli;

/// <summary>Checks of what the machine has, for a server and a node alike.</summary>
internal static partial class MachineChecks
{
    public static Finding FFmpeg()
    {
        const string Check = "ffmpeg";
        try
        {
            var (version, licence) = FFmpegBuild.Describe();
            var hasProgram = $"{Environment.GetEnvironmentVariable("PATH")}".Split(Path.PathSeparator)
                .Any(folder => File.Exists(Path.Combine(folder, "ffmpeg")));
            return Parts($"FFmpeg {version}, under the {licence}", FFmpegBuild.Decodes, FFmpegBuild.Encodes, hasProgram);
        }
        catch (MediaException error)
        {
            return new(Check, CheckStatus.Failed, error.Message, "Install FFmpeg 5.1 to 9 with its shared libraries; a static "
                + "'ffmpeg' program is not enough. LD_LIBRARY_PATH can name the folder of a build of your own.");
        }
    }

    public static Finding Parts(string build, Func<string, bool> decodes, Func<string, bool> encodes, bool hasProgram)
    {
        string[] decoders = ["mpeg2video", "h264", "hevc", "mp2", "aac", "ac3", "eac3"];
        (string Name, string Use)[] encoders =
        [
            ("mjpeg", "previews"), ("png", "evidence"), ("libx264", "the mosaic's stream and 'predict'"),
        ];
        string[] missing =
        [
            .. decoders.Where(name => !decodes(name)).Select(name => $"the {name} decoder"),
            .. encoders.Where(encoder => !encodes(encoder.Name))
                .Select(encoder => $"the {encoder.Name} encoder, for {encoder.Use}"),
            .. hasProgram ? Array.Empty<string>() : ["an 'ffmpeg' program on the PATH, for the demo"],
        ];
        return missing.Length == 0
            ? new("ffmpeg", CheckStatus.Ok, build)
            : new("ffmpeg", CheckStatus.Warning, $"{build}, lacks {string.Join("; ", missing)}",
                "Install a full build, such as Debian's or Ubuntu's ffmpeg, or on Fedora that of RPM Fusion.");
    }

    public static Finding Previews(bool isAccelerated) => isAccelerated
        ? new("previews", CheckStatus.Ok, "encoded by libjpeg-turbo")
        : new("previews", CheckStatus.Warning, "encoded by FFmpeg, at three times the cost of libjpeg-turbo",
            "On a server, install libturbojpeg0 (Debian) or libturbojpeg (Ubuntu).");

    public static Finding Vectors(SimdLevel best, Architecture processor)
    {
        var found = $"{Environment.ProcessorCount} cores, " + (best, processor) switch
        {
            (SimdLevel.Scalar, _) => "no vector unit that Framewatch uses",
            (_, Architecture.Arm64) => "NEON (128 bits)",
            (SimdLevel.Bits128, _) => "SSE4.2 (128 bits) and no AVX2",
            (SimdLevel.Bits256, _) => "AVX2 (256 bits)",
            _ => "AVX-512 (512 bits)",
        };
        return best == SimdLevel.Scalar || (best == SimdLevel.Bits128 && processor != Architecture.Arm64)
            ? new("vectors", CheckStatus.Warning, $"{found}, so it carries fewer channels",
                "In a virtual machine, pass the host's processor through (CPU type 'host'). Unset any DOTNET_Enable* variable.")
            : new("vectors", CheckStatus.Ok, found);
    }

    /// <param name="root">Where <c>dev</c> and <c>sys</c> are.</param>
    /// <param name="ffmpegCaptures">Whether FFmpeg has the input device of that name.</param>
    public static IEnumerable<Finding> Devices(string root, Func<string, bool> ffmpegCaptures)
    {
        var pictures = List("dev", "video*").Select(path => Device(path, "v4l2", path, "video", Card(path)));
        var sounds = List("dev/snd", "pcmC*D*c").Select(path =>
            Device(path, "alsa", SoundDevice().Replace(Path.GetFileName(path), "hw:$1,$2"), "audio", null));
        var cards = List("dev/blackmagic", "io*").Take(1).Select(path => Device(path, "decklink", "NAME", "video", null));
        return pictures.Concat(sounds).Concat(cards).DefaultIfEmpty(new(
            "devices", CheckStatus.Skipped, "no capture device; files and network streams need none",
            "If one is plugged in, 'sudo dmesg' tells why no driver took it. A container needs it passed with --device."));

        IEnumerable<string> List(string folder, string pattern) => Directory.Exists(Path.Combine(root, folder))
            ? Directory.GetFiles(Path.Combine(root, folder), pattern).Order(StringComparer.Ordinal)
            : [];

        string? Card(string path) => Read(Path.Combine(root, "sys/class/video4linux", Path.GetFileName(path), "name"));

        Finding Device(string path, string scheme, string address, string group, string? card)
        {
            var name = $"{scheme}:{address}{(card is null ? "" : $" ({card})")}";
            return !DiskFile.Allows(path, FileAccess.ReadWrite)
                ? new("devices", CheckStatus.Warning, $"{Environment.UserName} may not open {name}",
                    $"Run 'sudo usermod -aG {group} {Environment.UserName}', and log in again.")
                : ffmpegCaptures(scheme) ? new("devices", CheckStatus.Ok, name)
                : new("devices", CheckStatus.Warning, $"this FFmpeg cannot read {name}",
                    $"Install an FFmpeg whose libavdevice has {scheme}; 'ffmpeg -devices' lists what it has.");
        }
    }

    public static Finding SocketBuffers(string root)
    {
        const string Check = "socket_buffers";
        var remedy = $"Run 'sudo sysctl -w net.core.rmem_max={Multiplex.SocketBufferBytes}', and keep it in /etc/sysctl.d. "
            + "A node that runs as root or has CAP_NET_ADMIN does not need it.";
        return !long.TryParse(Read(Path.Combine(root, "proc/sys/net/core/rmem_max")), out var most)
            ? new(Check, CheckStatus.Skipped, "net.core.rmem_max cannot be read here; a container has its host's", remedy)
            : most >= Multiplex.SocketBufferBytes ? new(Check, CheckStatus.Ok, $"net.core.rmem_max is {most >> 10} KiB")
            : new(Check, CheckStatus.Warning, $"net.core.rmem_max is {most >> 10} KiB, so a busy node can drop UDP packets",
                remedy);
    }

    private static string? Read(string path)
    {
        try
        {
            return File.ReadAllText(path).Trim();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    [GeneratedRegex(@"pcmC(\d+)D(\d+)c")]
    private static partial Regex SoundDevice();
}
