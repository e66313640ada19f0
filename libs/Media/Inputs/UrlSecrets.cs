using System.Text.RegularExpressions;

namespace Framewatch.Media;

/// <summary>Keeps passwords, tokens and stream keys out of what is shown.</summary>
public static partial class UrlSecrets
{
    private const string Hidden = "***";

    /// <summary>Applies <see cref="Hide"/> to every URL in a sentence.</summary>
    public static string HideAll(string text) => Url().Replace(text, url => Hide(url.Value));

    /// <summary>
    /// Keeps the scheme, the host and the port. Providers put accounts and keys in the path as often as in the user
    /// name or the query, so all three go.
    /// </summary>
    public static string Hide(string url)
    {
        var start = url.IndexOf("://", StringComparison.Ordinal) is >= 0 and var scheme ? scheme + 3 : 0;
        var rest = url[start..];

        // People leave '/', '?' and '@' unescaped in passwords. Where an '@' comes after one of the first two, the
        // host cannot be told from a secret.
        var at = rest.LastIndexOf('@');
        if (at > 0 && rest.AsSpan(0, at).ContainsAny("/?#"))
        {
            return url[..start] + Hidden;
        }

        var user = at > 0 ? Hidden + "@" : rest[..(at + 1)];
        rest = rest[(at + 1)..];
        var end = rest.AsSpan().IndexOfAny("/?# ");
        return url[..start] + user + (end < 0 || end == rest.Length - 1 ? rest : rest[..(end + 1)] + Hidden);
    }

    [GeneratedRegex(@"://\S*[^\s:;,.)'""]")]
    private static partial Regex Url();
}
