using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace Framewatch.Settings;

/// <summary>Decodes text as editors and spreadsheets save it.</summary>
public static partial class UserText
{
    /// <summary>The limit on any file that users write.</summary>
    public const int MaxBytes = 1 << 20;

    private static readonly Encoding Windows1252 = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    // UTF-32's mark begins with UTF-16's, so it comes first.
    private static readonly Encoding[] Marked =
        [Encoding.UTF32, new UTF32Encoding(bigEndian: true, byteOrderMark: true), Encoding.Unicode, Encoding.BigEndianUnicode];

    /// <summary>
    /// Follows a byte-order mark; without one, takes UTF-16 or UTF-8 where the bytes fit, and else Windows-1252.
    /// </summary>
    /// <exception cref="SettingsException">The bytes are too many, or are not text.</exception>
    public static string Decode(ReadOnlySpan<byte> bytes)
    {
        CheckSize(bytes.Length);
        if (bytes.StartsWith("PK\x03\x04"u8) || bytes.StartsWith<byte>([0xD0, 0xCF, 0x11, 0xE0]) || bytes.StartsWith(@"{\rtf"u8))
        {
            throw new SettingsException(
                null, "this is a workbook or a word processor's document; save it as CSV or as plain text");
        }

        var encoding = Detect(bytes);
        var text = encoding.GetString(bytes.StartsWith(Encoding.UTF8.Preamble) ? bytes[Encoding.UTF8.Preamble.Length..] : bytes);
        text = text.TrimStart('\uFEFF').TrimEnd('\0', '\x1A');
        if (text.Contains('\0'))
        {
            throw new SettingsException(null, "this is not a text file; save it as UTF-8 text");
        }

        // A garbled channel name would match no channel, and nobody would notice.
        return encoding == Windows1252 && NotWestern().Match(text) is { Success: true, Index: var at }
            ? throw new SettingsException(
                text.AsSpan(0, at).Count('\n') + 1, "the file's encoding is unknown or mixed; save it as UTF-8")
            : text;
    }

    /// <summary>
    /// Makes every line end in LF and every kind of space a plain one, and drops invisible marks and Markdown's fences.
    /// </summary>
    internal static string Tidy(string text)
    {
        CheckSize(text.Length);
        var tidy = new StringBuilder(text.Length);
        foreach (var character in text.Replace("\r\r\n", "\n").Replace("\r\n", "\n"))
        {
            if (character is not ('\uFEFF' or '\u200B' or '\u200E' or '\u200F' or '\u2060' or '\u00AD'
                or (>= '\u202A' and <= '\u202E')))
            {
                tidy.Append(character == '\r' ? '\n' : character > 127 && char.IsWhiteSpace(character) ? ' ' : character);
            }
        }

        return Fence().Replace(tidy.ToString(), "");
    }

    /// <summary>What Windows-1252 makes of UTF-8 and of other scripts' code pages, and never of a Western word.</summary>
    [GeneratedRegex(@"[ÂÃ][\u00A1-\u00AA\u00AC-\u00BA]|â€|[\u00C0-\u00FF]{4}|[¤¦¨¬¯¸\u0080-\u009F]")]
    private static partial Regex NotWestern();

    [GeneratedRegex(@"^```[a-z]* *$", RegexOptions.Multiline)]
    private static partial Regex Fence();

    private static void CheckSize(int size)
    {
        if (size > MaxBytes)
        {
            throw new SettingsException(null, $"the file is larger than the limit of {MaxBytes >> 20} MiB");
        }
    }

    private static Encoding Detect(ReadOnlySpan<byte> bytes)
    {
        foreach (var encoding in Marked)
        {
            if (bytes.StartsWith(encoding.Preamble))
            {
                return encoding;
            }
        }

        // Keys and headings are ASCII, so in UTF-16 every other byte is mostly zero.
        var (even, odd) = (0, 0);
        for (var i = 0; i + 1 < bytes.Length; i += 2)
        {
            even += bytes[i] == 0 && bytes[i + 1] != 0 ? 1 : 0;
            odd += bytes[i] != 0 && bytes[i + 1] == 0 ? 1 : 0;
        }

        if (Math.Max(even, odd) > bytes.Length / 4)
        {
            return odd > even ? Encoding.Unicode : Encoding.BigEndianUnicode;
        }

        return Utf8.IsValid(bytes) ? Encoding.UTF8 : Windows1252;
    }
}
