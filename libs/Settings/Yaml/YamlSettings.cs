using System.Collections;
using System.Text;
using System.Text.RegularExpressions;

namespace Framewatch.Settings;

/// <summary>Reads a YAML file into a settings record, and reports everything that is wrong with it at once.</summary>
public static partial class YamlSettings
{
    public const string VariablePrefix = "FRAMEWATCH_";

    /// <summary>Runs <paramref name="map"/> on the text. A key that it never asks for is an error.</summary>
    /// <param name="text">The file; empty when there is none.</param>
    /// <param name="map">Asks for every key that is allowed, and builds the result.</param>
    /// <param name="variables">
    /// Values that override the file's, such as <see cref="ProcessVariables"/>. <c>FRAMEWATCH_RETENTION_FRAMES</c> sets
    /// <c>frames</c> under <c>retention</c>.
    /// </param>
    /// <exception cref="SettingsException">With every problem found.</exception>
    public static T Read<T>(string text, Func<Section, T> map, IReadOnlyDictionary<string, string>? variables = null)
    {
        var context = new ReadContext(variables);
        var result = map(context.Open(YamlTree.Parse(text), "", takesVariables: true));
        context.Sections.ForEach(section => section.RejectUnknownKeys());
        return context.Problems.Count == 0 ? result : throw new SettingsException(context.Problems);
    }

    /// <summary>This process's <c>FRAMEWATCH_</c> variables.</summary>
    public static IReadOnlyDictionary<string, string> ProcessVariables() => Environment.GetEnvironmentVariables()
        .Cast<DictionaryEntry>()
        .Where(entry => ((string)entry.Key).StartsWith(VariablePrefix, StringComparison.Ordinal))
        .ToDictionary(entry => (string)entry.Key, entry => (string)entry.Value!);

    /// <summary>Text as a YAML key or value that reads back the same, whatever it holds.</summary>
    public static string Quote(string text)
    {
        if (PlainWord().IsMatch(text) && UserValue.Flag(text) is null && !Spelling.Same(text, "null"))
        {
            return text;
        }

        var quoted = new StringBuilder("\"");
        foreach (var rune in text.EnumerateRunes())
        {
            quoted.Append(rune.Value switch
            {
                '"' or '\\' => $"\\{rune}",
                >= ' ' and <= '~' => $"{rune}",
                _ when rune.IsBmp && Rune.IsLetterOrDigit(rune) => $"{rune}",
                _ => rune.IsBmp ? $"\\u{rune.Value:X4}" : $"\\U{rune.Value:X8}",
            });
        }

        return quoted.Append('"').ToString();
    }

    [GeneratedRegex(@"^[A-Za-z][A-Za-z0-9_.-]*\z")]
    private static partial Regex PlainWord();
}

/// <summary>What the sections of one file share.</summary>
internal sealed class ReadContext(IReadOnlyDictionary<string, string>? variables)
{
    public List<Problem> Problems { get; } = [];

    public List<Section> Sections { get; } = [];

    public string? Variable(string name) => variables?.GetValueOrDefault(name) is { Length: > 0 } value ? value : null;

    public Section Open(Node node, string path, bool takesVariables)
    {
        if (!node.IsEmpty && node.Entries is null)
        {
            var found = node.Text is null ? "a list" : "a single value";
            Problems.Add(
                new Problem(node.Line, $"{(path == "" ? "the file" : path)} must hold lines of 'key: value', not {found}"));
        }

        Sections.Add(new Section(this, node, path, takesVariables));
        return Sections[^1];
    }
}
