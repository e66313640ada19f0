using System.Text.RegularExpressions;
using Framewatch.Media;
using Framewatch.Settings;

namespace Framewatch.Node;

/// <summary>Reads the M3U playlists of IPTV middleware, VLC and Kodi.</summary>
internal static partial class M3uList
{
    /// <summary>It has M3U's own lines, or is nothing but addresses.</summary>
    public static bool Recognises(string[] lines) =>
        lines.Any(line => Is(line, "#EXTM3U") || Is(line, "#EXTINF"))
        || lines.Where(line => line is not ("" or ['#', ..])).All(line => Address().IsMatch(line));

    /// <exception cref="SettingsException">With every problem found.</exception>
    public static IReadOnlyList<ListedChannel> Read(string[] lines)
    {
        List<ListedChannel> channels = [];
        List<Problem> problems = [];
        var (name, input) = ("", new MediaInput(""));
        foreach (var (index, line) in lines.Index())
        {
            if (Is(line, "#EXT-X-TARGETDURATION") || Is(line, "#EXT-X-STREAM-INF"))
            {
                throw new SettingsException(index + 1, "this is one HLS stream and no list of channels; give it to --channel");
            }

            if (Is(line, "#EXTINF"))
            {
                // Options stand before or after this line. If the last entry had no address, its options are dropped.
                input = name == "" ? input : new MediaInput("");
                name = Title().Match(line).Groups[1].Value.Trim() is { Length: > 0 } title
                    ? title
                    : ListedName().Match(line).Groups[1].Value;
            }
            else if (Is(line, "#EXTVLCOPT:") && line["#EXTVLCOPT:".Length..].Split('=', 2) is [var key, var value])
            {
                input = With(input, key, value, problem => problems.Add(new Problem(index + 1, problem)));
            }
            else if (line is not ("" or ['#', ..]))
            {
                // Kodi puts HTTP headers after a bar.
                var parts = line.Split('|', 2);
                foreach (var header in parts.Skip(1).SelectMany(headers => headers.Split('&')).Select(pair => pair.Split('=', 2)))
                {
                    input = header.Length == 2 ? WithHeader(input, header[0].Trim(), Uri.UnescapeDataString(header[1])) : input;
                }

                var plain = Is(line, "http") ? input : input with { Options = new MediaInput("").Options };
                channels.Add(new ListedChannel(index + 1, name, plain with { Location = CsvList.WithScheme(parts[0].Trim()) }));
                name = "";
                input = new MediaInput("");
            }
        }

        return problems.Count == 0 ? channels : throw new SettingsException(problems);
    }

    private static bool Is(string line, string start) => line.StartsWith(start, StringComparison.OrdinalIgnoreCase);

    private static MediaInput With(MediaInput input, string key, string value, Action<string> reject) =>
        key.Trim().ToLowerInvariant() switch
        {
            "program" => input with { Program = CsvList.Programme(value, reject) },
            "miface" or "miface-addr" => input with { Interface = value.Trim() },
            "http-user-agent" or "http-referrer" or "http-referer" or "http-origin" or "http-cookie" =>
                WithHeader(input, key.Trim()["http-".Length..], value),
            _ => input,
        };

    private static MediaInput WithHeader(MediaInput input, string name, string value)
    {
        // A line break would let a list write requests of its own.
        value = value.ReplaceLineEndings(" ");
        var (option, text) = name.ToLowerInvariant() switch
        {
            "user-agent" => ("user_agent", value),
            "referrer" or "referer" => ("referer", value),
            _ => ("headers", $"{input.Options.GetValueOrDefault("headers")}{name}: {value}\r\n"),
        };
        return HeaderName().IsMatch(name)
            ? input with { Options = new Dictionary<string, string>(input.Options) { [option] = text } }
            : input;
    }

    [GeneratedRegex("^[A-Za-z0-9_.-]+$")]
    private static partial Regex HeaderName();

    /// <summary>What follows the first comma that is not inside an attribute's quotes.</summary>
    [GeneratedRegex("""^(?:[^,"]|"[^"]*")*,(.*)$""", RegexOptions.NonBacktracking)]
    private static partial Regex Title();

    [GeneratedRegex("""tvg-name="([^"]*)["]""", RegexOptions.IgnoreCase | RegexOptions.NonBacktracking)]
    private static partial Regex ListedName();

    [GeneratedRegex(@"^[a-z][a-z0-9]*://\S+$", RegexOptions.IgnoreCase)]
    private static partial Regex Address();
}
