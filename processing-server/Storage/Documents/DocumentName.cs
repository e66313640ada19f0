using Framewatch.Protos;

namespace Framewatch.Server.Storage;

/// <summary>
/// The names that users give to what they save. A name may hold a slash, which a route's path carries as <c>%2F</c> and
/// ASP.NET Core leaves so. It is stored in that form too, as every release has stored it, and shown with its slash.
/// </summary>
internal static class DocumentName
{
    private const string EscapedSlash = "%2F";
    private const int MaxKeyLength = 128;

    /// <summary>The name that a stored key or a segment of a path stands for.</summary>
    public static string Shown(string key) => key.Replace(EscapedSlash, "/", StringComparison.Ordinal);

    public static string Key(string name) => name.Replace("/", EscapedSlash, StringComparison.Ordinal);

    /// <summary>The key of a new document. Some clients escape in small letters.</summary>
    public static string NewKey(string name) => Key(name).Replace(EscapedSlash, EscapedSlash, StringComparison.OrdinalIgnoreCase);

    /// <summary>Why nothing can be saved under this name, or null if something can.</summary>
    public static string? Problem(string name)
    {
        var shown = Shown(NewKey(name));
        return shown is "." or ".." || shown.Any(letter => char.IsControl(letter) || letter is '\\' or ',')
            ? "a name cannot be '.' or '..', or hold a comma, a backslash or a control character"
            : LinkLimits.NameProblem(shown.Replace('/', '_'))
                ?? (Key(name).Length > MaxKeyLength ? "the name has too many slashes" : null);
    }
}
