using System.Text;

namespace Framewatch.Transport;

/// <summary>Names as in ETSI EN 300 468, annex A, where a first byte below a space chooses the character set.</summary>
internal static class DvbText
{
    /// <summary>ISO 6937 writes these, as 0xC1 to 0xCF, before their letter.</summary>
    private const string Accents = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u0308\u030A\u0327\u0332\u030B\u0328\u030C";

    /// <summary>Its characters from 0xE0 on.</summary>
    private const string Letters = "ΩÆĐªĦ ĲĿŁØŒºÞŦŊŉĸæđðħıĳŀłøœßþŧŋ-";

    /// <summary>Null if there is nothing to show.</summary>
    public static string? Read(ReadOnlySpan<byte> bytes)
    {
        var text = bytes switch
        {
            [0x15, .. var rest] => Encoding.UTF8.GetString(rest),
            [0x11 or 0x14, .. var rest] => Encoding.BigEndianUnicode.GetString(rest),
            [0x10, 0, var part, .. var rest] => Iso8859(part).GetString(rest),
            [>= 1 and <= 0x0B, .. var rest] => Iso8859(bytes[0] + 4).GetString(rest),
            _ => Iso6937(bytes),
        };

        // The control codes mark emphasis and line breaks; in Unicode they lie in the private area.
        text = string.Concat(text.Where(letter => !char.IsControl(letter) && letter is not (>= '\uE080' and <= '\uE09F'))).Trim();
        return text.Length > 0 ? text : null;
    }

    private static Encoding Iso8859(int part) =>
        CodePagesEncodingProvider.Instance.GetEncoding(part == 11 ? 874 : 28590 + part) ?? Encoding.Latin1;

    private static string Iso6937(ReadOnlySpan<byte> bytes)
    {
        var text = new StringBuilder();
        for (var at = 0; at < bytes.Length; at++)
        {
            if (bytes[at] is >= 0xC1 and <= 0xCF && at + 1 < bytes.Length)
            {
                text.Append((char)bytes[at + 1]).Append(Accents[bytes[at] - 0xC1]);
                at++;
            }
            else
            {
                text.Append(bytes[at] >= 0xE0 ? Letters[bytes[at] - 0xE0] : (char)bytes[at]);
            }
        }

        return text.ToString();
    }
}
