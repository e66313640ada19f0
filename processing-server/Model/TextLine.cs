using Framewatch.Protos;

namespace Framewatch.Server.Model;

internal static class TextLine
{
    /// <summary>Free text from outside, made fit for one line of a log or a page, and with no URL's secrets.</summary>
    public static string Of(string text) =>
        string.Concat(
            Media.UrlSecrets.HideAll(text[..Math.Min(text.Length, 8 * LinkLimits.MaxTextLength)]).EnumerateRunes()
                .Take(LinkLimits.MaxTextLength)
                .Select(rune => System.Text.Rune.IsControl(rune) ? " " : rune.ToString()));
}
