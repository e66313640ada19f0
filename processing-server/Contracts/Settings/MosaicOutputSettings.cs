using Framewatch.Settings;

namespace Framewatch.Server;

/// <summary>Where and how the mosaic is sent as a transport stream. No request can change these: they are the admin's.</summary>
public sealed record MosaicOutputSettings
{
    /// <summary><c>udp://HOST:PORT</c> or <c>rtp://HOST:PORT</c>; empty to send nothing.</summary>
    public string Target { get; init; } = "";

    /// <summary>The name or address of the interface on which multicast leaves; empty to follow the routes.</summary>
    public string Interface { get; init; } = "";

    /// <summary>The hops that multicast may take.</summary>
    public int Ttl { get; init; } = 8;

    public int Width { get; init; } = 1280;

    public int Height { get; init; } = 720;

    public int FrameRate { get; init; } = 25;

    /// <summary>The constant rate of the whole stream.</summary>
    public int Kbps { get; init; } = 4000;

    /// <summary>A saved layout; empty for the order of the names.</summary>
    public string Layout { get; init; } = "";

    /// <summary>A saved group; empty for all channels.</summary>
    public string Group { get; init; } = "";

    /// <summary>Null unless the target is well formed. VLC's <c>@</c> before the address is allowed.</summary>
    internal Uri? Address => Uri.TryCreate(Target.Replace("://@", "://", StringComparison.Ordinal), UriKind.Absolute, out var url)
        && url is { Scheme: "udp" or "rtp", Port: > 0, UserInfo: "", PathAndQuery: "/", Host: not ("" or "0.0.0.0" or "[::]") }
            ? url
            : null;

    internal static MosaicOutputSettings Read(Section file)
    {
        var usual = new MosaicOutputSettings();
        var settings = new MosaicOutputSettings
        {
            Target = file.Text("target") ?? usual.Target,
            Interface = file.Text("interface") ?? usual.Interface,
            Ttl = file.WholeNumber("ttl", 0, 255) ?? usual.Ttl,
            Width = Side(file, "width", 320, 3840) ?? usual.Width,
            Height = Side(file, "height", 180, 2160) ?? usual.Height,
            FrameRate = file.WholeNumber("frame_rate", 2, 60) ?? usual.FrameRate,
            Kbps = file.WholeNumber("kbps", 500, 50_000) ?? usual.Kbps,
            Layout = file.Text("layout") ?? usual.Layout,
            Group = file.Text("group") ?? usual.Group,
        };
        if (settings is { Target: not "", Address: null })
        {
            file.Reject(
                "target", "must be udp://HOST:PORT or rtp://HOST:PORT with nothing after it, such as udp://239.1.1.1:5000");
        }

        return settings;
    }

    private static int? Side(Section file, string key, int least, int most)
    {
        var side = file.WholeNumber(key, least, most);
        if (side % 2 == 1)
        {
            file.Reject(key, "must be even");
        }

        return side;
    }
}
