using System.Globalization;
using System.Text.RegularExpressions;

namespace Framewatch.Media;

/// <summary>A file that a playlist names, or a range of its bytes. The key and its vector are those of AES-128.</summary>
internal sealed record Resource(
    string Address, (long Start, long End)? Range = null, string? Key = null, UInt128 Vector = default);

/// <summary>A few seconds of a stream, with the header that fragments of MP4 need before them.</summary>
internal sealed record MediaSegment(Resource Content, Resource? Header, TimeSpan Duration, bool IsDiscontinuity, bool IsGap);

internal sealed record Variant(string Address, long Bandwidth, (int Width, int Height)? Size, string? SoundGroup, bool HasVideo);

/// <summary>A sound track of a ladder. With no address, it is inside the variant's own segments.</summary>
internal sealed record Rendition(string Group, string? Address, SoundLabel Label);

/// <summary>An HLS playlist of either kind, by RFC 8216: a ladder of variants, or a list of segments.</summary>
internal sealed partial class Playlist
{
    private const double MaxSeconds = 86_400;

    private static readonly string[] SoundCodecs = ["mp4a", "ac-3", "ec-3", "ac-4", "opus", "flac", "alac"];

    private Playlist(string address) => Address = address;

    /// <summary>Where it came from, after any redirects.</summary>
    public string Address { get; }

    public List<Variant> Variants { get; } = [];

    public List<Rendition> Sounds { get; } = [];

    public List<MediaSegment> Segments { get; } = [];

    /// <summary>The media sequence number of the first segment.</summary>
    public long First { get; private set; }

    public long End => First + Segments.Count;

    /// <summary>How many discontinuities have left the playlist.</summary>
    public long Discontinuities { get; private set; }

    public TimeSpan TargetDuration { get; private set; } = TimeSpan.FromSeconds(1);

    public bool HasEnded { get; private set; }

    /// <summary>The samples are encrypted inside their container, so only a demuxer can decrypt them.</summary>
    public bool EncryptsSamples { get; private set; }

    public static bool Begins(ReadOnlySpan<byte> bytes) => bytes.StartsWith("#EXTM3U"u8) || bytes.StartsWith("\uFEFF#EXTM3U"u8);

    public static Playlist Parse(string text, string address)
    {
        var list = new Playlist(address);
        Dictionary<string, string>? variant = null;
        (string? Address, UInt128? Vector) key = default;
        Resource? header = null;
        TimeSpan? duration = null;
        string? range = null;
        var (isDiscontinuity, isGap) = (false, false);
        foreach (var line in text.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
        {
            var (tag, value) = line.Split(':', 2) is [var name, var rest] ? (name, rest) : (line, "");
            switch (tag)
            {
                case "#EXT-X-STREAM-INF":
                    variant = Attributes(value);
                    break;
                case "#EXT-X-MEDIA":
                    list.AddRendition(Attributes(value));
                    break;
                case "#EXT-X-TARGETDURATION":
                    list.TargetDuration = Seconds(value) is { TotalSeconds: >= 1 } target ? target : list.TargetDuration;
                    break;
                case "#EXT-X-MEDIA-SEQUENCE" when list.Segments.Count == 0:
                    list.First = Number(value);
                    break;
                case "#EXT-X-DISCONTINUITY-SEQUENCE":
                    list.Discontinuities = Number(value);
                    break;
                case "#EXT-X-ENDLIST":
                case "#EXT-X-PLAYLIST-TYPE" when value == "VOD":
                    list.HasEnded = true;
                    break;
                case "#EXT-X-KEY":
                    key = list.ReadKey(Attributes(value));
                    break;
                case "#EXT-X-MAP" when Attributes(value) is var map && map.TryGetValue("URI", out var uri):
                    header = new(list.Locate(uri), Range(map.GetValueOrDefault("BYTERANGE"), 0), key.Address, key.Vector ?? 0);
                    break;
                case "#EXTINF":
                    duration = Seconds(value.Split(',')[0]);
                    break;
                case "#EXT-X-BYTERANGE":
                    range = value;
                    break;
                case "#EXT-X-DISCONTINUITY":
                    isDiscontinuity = true;
                    break;
                case "#EXT-X-GAP":
                    isGap = true;
                    break;
                case not ['#', ..] when variant is not null:
                    list.AddVariant(line, variant);
                    variant = null;
                    break;
                case not ['#', ..] when duration is { } length:
                    var bytes = Range(range, list.Segments.LastOrDefault()?.Content.Range?.End ?? 0);
                    var content = new Resource(list.Locate(line), bytes, key.Address, key.Vector ?? (UInt128)list.End);
                    list.Segments.Add(new MediaSegment(content, header, length, isDiscontinuity, isGap));
                    duration = null;
                    range = null;
                    isDiscontinuity = false;
                    isGap = false;
                    break;
            }
        }

        return list;
    }

    private static Dictionary<string, string> Attributes(string text) => Attribute().Matches(text)
        .DistinctBy(match => match.Groups[1].Value)
        .ToDictionary(match => match.Groups[1].Value, match => match.Groups[2].Value.Trim('"'));

    private static long Number(string? text) =>
        long.TryParse(text, out var number) ? Math.Clamp(number, 0, long.MaxValue / 4) : 0;

    private static TimeSpan Seconds(string text) => TimeSpan.FromSeconds(
        double.TryParse(text, CultureInfo.InvariantCulture, out var seconds) && seconds is > 0 and < MaxSeconds ? seconds : 0);

    /// <summary>Reads <c>length@start</c>. With no start, the range follows the one before.</summary>
    private static (long, long)? Range(string? text, long previousEnd)
    {
        var parts = text?.Split('@');
        var start = parts is [_, var offset] ? Number(offset) : previousEnd;
        return parts is null ? null : (start, start + Number(parts[0]));
    }

    [GeneratedRegex("""([A-Z0-9-]+)=("[^"]*"|[^,]*)""", RegexOptions.NonBacktracking)]
    private static partial Regex Attribute();

    [GeneratedRegex("^([a-z][a-z0-9+.-]*://|(file|data):)", RegexOptions.IgnoreCase)]
    private static partial Regex Absolute();

    /// <summary>A playlist must not send us from the disk to the network, nor the other way.</summary>
    private string Locate(string name)
    {
        var isLocal = Address.StartsWith("file:", StringComparison.Ordinal);
        var address = Absolute().IsMatch(name) ? name
            : isLocal ? "file:" + Path.Combine(Path.GetDirectoryName(Address["file:".Length..]) ?? "", name)
            : Uri.TryCreate(Address, UriKind.Absolute, out var own) && Uri.TryCreate(own, name, out var uri) ? uri.AbsoluteUri
            : "";
        return (address.Split(':')[0].ToLowerInvariant(), isLocal) is ("data", _) or ("file", true) or ("http" or "https", false)
            ? address
            : throw new MediaException(
                isLocal ? "a playlist on disk may name only files" : "a playlist on a server may name only HTTP addresses");
    }

    private (string?, UInt128?) ReadKey(Dictionary<string, string> key)
    {
        var method = key.GetValueOrDefault("METHOD", "NONE");
        EncryptsSamples |= method is not ("NONE" or "AES-128");
        UInt128? vector = key.GetValueOrDefault("IV") is ['0', 'x' or 'X', .. var digits]
            && UInt128.TryParse(digits, NumberStyles.AllowHexSpecifier, null, out var given) ? given : null;
        return method == "AES-128" && key.TryGetValue("URI", out var uri) ? (Locate(uri), vector) : default;
    }

    private void AddVariant(string name, Dictionary<string, string> variant) => Variants.Add(new Variant(
        Locate(name),
        Number(variant.GetValueOrDefault("BANDWIDTH")),
        MediaInput.ParseSize(variant.GetValueOrDefault("RESOLUTION", "")),
        variant.GetValueOrDefault("AUDIO"),
        HasVideo: !variant.GetValueOrDefault("CODECS", "").Split(',', StringSplitOptions.TrimEntries)
            .All(codec => SoundCodecs.Contains(codec.Split('.')[0], StringComparer.OrdinalIgnoreCase))));

    private void AddRendition(Dictionary<string, string> media)
    {
        if (media.GetValueOrDefault("TYPE") == "AUDIO")
        {
            var label = new SoundLabel(
                media.GetValueOrDefault("LANGUAGE"),
                IsDefault: media.GetValueOrDefault("DEFAULT") == "YES",
                IsExtra: media.GetValueOrDefault("CHARACTERISTICS", "").Contains("accessibility", StringComparison.Ordinal));
            var address = media.TryGetValue("URI", out var uri) ? Locate(uri) : null;
            Sounds.Add(new Rendition(media.GetValueOrDefault("GROUP-ID", ""), address, label));
        }
    }
}
