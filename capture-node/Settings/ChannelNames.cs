using Framewatch.Media;

namespace Framewatch.Node;

/// <summary>Makes valid channel names from file names, URLs and the titles in lists.</summary>
public static class ChannelNames
{
    /// <summary>Leaves room for a number.</summary>
    private const int MaxLength = LinkLimits.MaxNameLength - 6;

    /// <summary>A name from a file's name or a URL's host.</summary>
    public static string Of(MediaInput input)
    {
        var shown = input.ToString();
        var stem =
            input.Kind == InputKind.File ? Path.GetFileNameWithoutExtension(shown) : shown.Split("://")[^1].Replace("***", "");
        return Fit(stem.Trim(' ', '@', '?', '/')) ?? "Input";
    }

    /// <summary>
    /// The name, or the name with the lowest number that is not in <paramref name="taken"/>. Adds it to that set.
    /// </summary>
    public static string Unique(string name, HashSet<string> taken)
    {
        var unique = name;
        for (var number = 2; !taken.Add(unique); number++)
        {
            unique = $"{name} {number}";
        }

        return unique;
    }

    /// <summary>The text with one space for each run of characters that a name cannot hold; null if nothing is left.</summary>
    internal static string? Fit(string text)
    {
        var name = "";
        foreach (var letter in text.EnumerateRunes().TakeWhile(_ => name.Length < MaxLength))
        {
            var isKept = !System.Text.Rune.IsWhiteSpace(letter) && LinkLimits.NameProblem($"a{letter}a") is null;
            name += isKept ? $"{letter}" : name is "" or [.., ' '] ? "" : " ";
        }

        return LinkLimits.NameProblem(name.TrimEnd()) is null ? name.TrimEnd() : null;
    }
}
