using System.Collections.ObjectModel;

namespace Framewatch.Media;

public enum InputKind
{
    File,
    Url,
    Device,
}

/// <summary>What to open, and how.</summary>
/// <param name="Location">A path, <c>-</c> for standard input, a URL, or a device such as <c>v4l2:/dev/video0</c>.</param>
public sealed record MediaInput(string Location)
{
    private static readonly string[] DeviceFormats =
    [
        "v4l2", "video4linux2", "dshow", "decklink", "avfoundation", "lavfi", "x11grab", "fbdev",
        "alsa", "pulse", "oss", "jack",
    ];

    /// <summary>The programme of a multiplex; by default the first with clear video.</summary>
    public int? Program { get; init; }

    /// <summary>The picture size of the variant of a ladder; by default the largest.</summary>
    public (int Width, int Height)? Variant { get; init; }

    /// <summary>The number, from 1, or the language of the sound track; by default the main sound.</summary>
    public string? SoundTrack { get; init; }

    /// <summary>Refuses a server whose certificate this machine does not trust.</summary>
    public bool VerifyTls { get; init; }

    /// <summary>The name or an address of the interface on which to join a multicast group, unless the URL names one.</summary>
    public string? Interface { get; init; }

    /// <summary>The size of headerless YUV, or the size to ask a device for.</summary>
    public (int Width, int Height)? Size { get; init; }

    /// <summary>FFmpeg's options for the device, protocol or container, such as <c>standard</c> or <c>pixel_format</c>.</summary>
    public IReadOnlyDictionary<string, string> Options { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>FFmpeg's options for the video decoder, such as <c>ec</c> for its concealment.</summary>
    public IReadOnlyDictionary<string, string> DecoderOptions { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>More than one changes how damage is concealed, and so the values of damaged frames.</summary>
    public int DecodeThreads { get; init; } = 1;

    /// <summary>A separate sound device, such as <c>alsa:hw:1</c>, in place of the input's own sound.</summary>
    public MediaInput? Sound { get; init; }

    /// <summary>How long a URL or a device may give no picture. Opening may take twice as long.</summary>
    public TimeSpan StallTimeout { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>A file that exists is a file, whatever its name looks like.</summary>
    public InputKind Kind => Scheme switch
    {
        "" or "file" => InputKind.File,
        _ when File.Exists(Location) => InputKind.File,
        var scheme when DeviceFormats.Contains(scheme) => InputKind.Device,
        var scheme when Location.AsSpan(scheme.Length).StartsWith("://") => InputKind.Url,
        _ => InputKind.File,
    };

    internal string Scheme => Location.IndexOf(':') is > 0 and var colon && Location[..colon].All(IsSchemeCharacter)
        ? Location[..colon].ToLowerInvariant()
        : "";

    internal bool IsHttp => Kind == InputKind.Url && Scheme is "http" or "https";

    internal bool IsRtsp => Kind == InputKind.Url && Scheme is "rtsp" or "rtsps";

    internal bool IsV4l2 => Kind == InputKind.Device && Scheme is "v4l2" or "video4linux2";

    /// <summary>What follows the scheme and its colon.</summary>
    internal string Address => Location[(Scheme.Length + 1)..];

    /// <summary>The path of an input that is a file, which may have been given as a <c>file:</c> URL.</summary>
    public string FilePath => Scheme != "file" || File.Exists(Location) ? Location
        : Uri.TryCreate(Location, UriKind.Absolute, out var uri) ? uri.LocalPath
        : Address;

    /// <summary>Reads a size such as <c>1920x1080</c>; null if it is not one.</summary>
    public static (int Width, int Height)? ParseSize(string text) =>
        text.Split('x', 'X', '×') is [var across, var down]
            && int.TryParse(across, out var width) && int.TryParse(down, out var height)
            ? (width, height)
            : null;

    /// <summary>The location with its secrets left out: fit for logs, the API and the page.</summary>
    public override string ToString() => Kind == InputKind.Url ? UrlSecrets.Hide(Location) : Location;

    private static bool IsSchemeCharacter(char letter) => char.IsAsciiLetterOrDigit(letter) || letter is '+' or '-' or '.';
}
