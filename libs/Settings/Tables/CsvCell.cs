using System.Buffers;

namespace Framewatch.Settings;

/// <summary>Writes users' text into CSV so that it stays text.</summary>
public static class CsvCell
{
    // Semicolons and tabs too, because a spreadsheet in another locale parts cells there.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create("\",;\t\r\n");

    /// <summary>
    /// Quotes the text where CSV needs it, and puts an apostrophe before what a spreadsheet would run as a formula.
    /// Write numbers directly: a negative one would get the apostrophe.
    /// </summary>
    public static string Escape(string? text)
    {
        text ??= "";
        if (text is ['\t' or '\r' or '\n', ..]
            || text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@' or '＝' or '＋' or '－' or '＠', ..])
        {
            text = $"'{text}";
        }

        return text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }
}
