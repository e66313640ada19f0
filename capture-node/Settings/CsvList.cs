using System.Globalization;
using System.Text.RegularExpressions;
using Framewatch.Media;
using Framewatch.Settings;

namespace Framewatch.Node;

/// <summary>Reads a multicast plan: a table with a URL for each channel, or with the group and the port in columns.</summary>
internal static partial class CsvList
{
    // "Channel" is as often a number as a name, "group" a genre, and "source" the whole URL, so each is only a fallback.
    private static readonly Column[] Columns =
    [
        new("name", "channel name", "service name", "programme name", "program name", "title"),
        new("url", "input", "uri", "stream url", "stream", "link"),
        new("address", "ip", "ip address", "multicast", "multicast address", "multicast ip", "multicast group", "group address",
            "group ip", "destination", "destination ip"),
        new("port", "udp port", "multicast port", "destination port"),
        new("program", "programme", "program number", "programme number", "service id", "sid", "pnr"),
        new("source", "source ip", "source address", "ssm", "ssm source"),
        new("interface", "nic"),
        new("channel", "service"),
        new("group"),
    ];

    /// <exception cref="SettingsException">With every problem found.</exception>
    public static IReadOnlyList<ListedChannel> Read(string text) =>
        Table.Read(text, Columns, row => new ListedChannel(row.Line, First(row, "name", "channel"), Input(row)));

    /// <summary>An address with no scheme is UDP, which takes RTP too.</summary>
    public static string WithScheme(string location) => BareAddress().IsMatch(location) ? $"udp://{location}" : location;

    /// <summary>A service id, in decimal or as 0x and hexadecimal; null if the text is empty or wrong.</summary>
    public static int? Programme(string text, Action<string> reject) => Whole(text.Trim(), "programme's number", reject);

    private static string First(TableRow row, params string[] columns) =>
        columns.Select(column => row[column]).FirstOrDefault(cell => cell != "") ?? "";

    private static MediaInput Input(TableRow row)
    {
        var location = First(row, "url", "address") is { Length: > 0 } given ? given
            : new[] { row["group"], row["source"] }.FirstOrDefault(
                cell => WithScheme(cell).Contains("://", StringComparison.Ordinal));
        if (location is null)
        {
            row.Reject("the channel has no address; give it in a column headed url, or in two headed address and port");
            return new MediaInput("");
        }

        var sender = row["source"] != location && BareAddress().IsMatch(row["source"]) ? row["source"] : null;
        var input = new MediaInput(WithScheme(location))
        {
            Program = Programme(row["program"], row.Reject),
            Interface = row["interface"] is { Length: > 0 } name ? name : null,
        };
        if (!Multiplex.Carries(input))
        {
            return input;
        }

        var (address, query) = input.Location.Split('?', 2) is [var head, var tail] ? (head, $"?{tail}") : (input.Location, "");
        if (!EndsWithPort().IsMatch(address))
        {
            address += $":{Whole(row["port"], "port", row.Reject) ?? 1}";
            if (row["port"] == "")
            {
                row.Reject("the address has no port; write it as in 239.1.1.1:5000, or in a column headed port");
            }
        }

        // Plans write 0.0.0.0 for any source.
        query += sender is null or "0.0.0.0" ? "" : $"{(query == "" ? '?' : '&')}sources={sender}";
        return input with { Location = address + query };
    }

    private static int? Whole(string text, string what, Action<string> reject)
    {
        // Nothing here has a fraction, so a spreadsheet's 5,000 or 5.000 is five thousand.
        var number = text.StartsWith("0x", StringComparison.OrdinalIgnoreCase)
            ? int.TryParse(text.AsSpan(2), NumberStyles.AllowHexSpecifier, null, out var hex) ? hex : null
            : UserValue.Number(Thousands().Replace(text, "$1$2"));
        if (number is >= 0 and <= ushort.MaxValue and var value && double.IsInteger(value))
        {
            return (int)value;
        }

        if (text != "")
        {
            reject($"the {what} must be a whole number up to {ushort.MaxValue}, not {Spelling.Quote(text)}");
        }

        return null;
    }

    [GeneratedRegex(@"^([\d.]*@)?(\d+(\.\d+){3}|\[[\da-fA-F:]+\])(:\d*)?$")]
    private static partial Regex BareAddress();

    [GeneratedRegex(@":[^:\]/]+/?$")]
    private static partial Regex EndsWithPort();

    [GeneratedRegex(@"^([1-9]\d?)[,.'\s](\d{3})$")]
    private static partial Regex Thousands();
}
