using System.Text.RegularExpressions;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Framewatch.Settings;

/// <summary>A value, a list or a mapping; with none of them, a key that was left empty.</summary>
internal sealed record Node(int? Line, string? Text = null, List<Node>? Items = null, List<Entry>? Entries = null)
{
    public bool IsEmpty => Text is null && Items is null && Entries is null;
}

internal sealed record Entry(string Key, int? Line, Node Value);

/// <summary>Parses YAML into <see cref="Node"/>s that know their lines, within limits of depth and size.</summary>
internal sealed partial class YamlTree(IParser parser)
{
    private const int MaxDepth = 16;

    /// <summary>Counted with every alias written out, since that is what a reader would walk.</summary>
    private const int MaxNodes = 500_000;

    private readonly Dictionary<AnchorName, (Node Node, int Size)> anchors = [];
    private int nodes;

    /// <exception cref="SettingsException">The text is not YAML, or is past a limit.</exception>
    public static Node Parse(string text)
    {
        var lines = UserText.Tidy(text).Split('\n').Select(UndoTypography).ToArray();
        var parser = new Parser(new StringReader(string.Join('\n', lines)));
        try
        {
            return new YamlTree(parser).ReadDocument();
        }
        catch (Exception exception) when (exception is YamlException or InvalidOperationException or ArgumentException)
        {
            // The scanner has a few failures that carry no place; the last good event is then the nearest.
            var line =
                (int)Math.Clamp((exception as YamlException)?.Start.Line ?? parser.Current?.End.Line ?? 1, 1, lines.Length);
            throw Explain(exception, lines, line);
        }
    }

    /// <summary>Undoes what editors and word processors do to YAML: tabs, dashes for hyphens, and curly quotes.</summary>
    private static string UndoTypography(string line)
    {
        var body = line.TrimStart(' ', '\t');
        var indent = line[..^body.Length].Replace("\t", "  ");
        body = body is ['\u2013' or '\u2014' or '\u2022' or '-', ' ' or '\t', .. var item] ? $"- {item}" : body;
        var firstStraight = body.AsSpan().IndexOfAny('"', '\'');
        return indent + CurlyQuoted().Replace(
            body.TrimEnd(' ', '\t'),
            match => firstStraight >= 0 && firstStraight < match.Index
                ? match.Value
                : $"'{match.Groups[1].Value.Replace("'", "''")}'");
    }

    private static SettingsException Explain(Exception exception, string[] lines, int line)
    {
        // A key with no colon, or no space after it, runs into the next line and is noticed there.
        var before = Array.FindLastIndex(lines, Math.Max(0, line - 2), text => text.TrimStart() is not ("" or ['#', ..])) + 1;
        foreach (var suspect in new[] { line, before }.Where(suspect => suspect > 0))
        {
            if (KeyWithoutColon().Match(lines[suspect - 1]) is { Success: true } match)
            {
                return new SettingsException(
                    suspect, $"{Spelling.Quote(match.Groups[1].Value)} needs a colon and a space before its value");
            }
        }

        var remedy = exception.Message switch
        {
            var cause when cause.Contains("escape") || cause.Contains("hexadecimal") =>
                "put a value with backslashes in single quotes",
            var cause when cause.Contains("quoted") => "close the quotes",
            var cause when cause.Contains("flow") || exception is not YamlException => "close every [ and {",
            _ => "line up the keys of one level, and put a value that holds ': ' or starts with a symbol in quotes",
        };
        return new SettingsException(
            line,
            $"this is not valid YAML{(exception is YamlException ? $" ({exception.Message.TrimEnd('.')})" : "")}; {remedy}");
    }

    [GeneratedRegex("""(?<=^|^- |:[ \t]{1,40}|[\[{,] ?)[“”„‘‚«]([^“”‘«»]{0,2000}?)[”“’‘»](?=[ \t]{0,40}($|[,\]}#:]))""")]
    private static partial Regex CurlyQuoted();

    [GeneratedRegex(@"^ *(\w+)(:[^\s/]| *=| +[^:\s][^:]*$)")]
    private static partial Regex KeyWithoutColon();

    private Node ReadDocument()
    {
        parser.Consume<StreamStart>();
        var root = new Node(null);
        while (parser.TryConsume<DocumentStart>(out var start))
        {
            var document = ReadNode(0);
            parser.Consume<DocumentEnd>();
            if (!root.IsEmpty && !document.IsEmpty)
            {
                throw new SettingsException((int)start.Start.Line, "a second document starts here; remove the '---'");
            }

            root = document.IsEmpty ? root : document;
        }

        return root;
    }

    private Node ReadNode(int depth)
    {
        var line = (int)parser.Current!.Start.Line;
        if (depth > MaxDepth || ++nodes > MaxNodes)
        {
            throw new SettingsException(line, $"the file is past the limit of {MaxDepth} levels or {MaxNodes} values");
        }

        if (parser.TryConsume<AnchorAlias>(out var alias))
        {
            var (target, size) = anchors.TryGetValue(alias.Value, out var anchored)
                ? anchored
                : throw new SettingsException(
                    line, $"no anchor {Spelling.Quote($"&{alias.Value}")} comes before; put text that starts with * in quotes");
            nodes += size;
            return target;
        }

        var (start, nodesBefore) = (parser.Consume<NodeEvent>(), nodes);
        var node = start switch
        {
            Scalar { Style: ScalarStyle.Plain, Value: "" or "~" or "null" or "Null" or "NULL" } => new Node(line),
            Scalar scalar => new Node(line, scalar.Value),
            SequenceStart => new Node(line, Items: ReadItems(depth + 1)),
            _ => new Node(line, Entries: ReadEntries(depth + 1)),
        };
        if (!start.Anchor.IsEmpty)
        {
            anchors[start.Anchor] = (node, nodes - nodesBefore);
        }

        return node;
    }

    private List<Node> ReadItems(int depth)
    {
        List<Node> items = [];
        while (!parser.TryConsume<SequenceEnd>(out _))
        {
            items.Add(ReadNode(depth));
        }

        return items;
    }

    private List<Entry> ReadEntries(int depth)
    {
        List<Entry> entries = [], merged = [];
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            var (key, value) = (ReadNode(depth), ReadNode(depth));
            if (key.Text == "<<" && (value.Items ?? [value]) is var sources && sources.All(source => source.Entries is not null))
            {
                merged.AddRange(sources.SelectMany(source => source.Entries!));
            }
            else
            {
                entries.Add(new Entry(
                    key.Text ?? throw new SettingsException(key.Line, "a key is missing here, or is not plain text"),
                    key.Line,
                    value));
            }
        }

        var keys = entries.Select(entry => entry.Key).ToHashSet();
        return [.. entries, .. merged.Where(entry => keys.Add(entry.Key))];
    }
}
