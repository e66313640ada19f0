using System.Globalization;
using System.Text.RegularExpressions;

namespace Framewatch.Settings;

/// <summary>Reads single values as people type them. Each method gives null for text that it cannot be sure of.</summary>
public static partial class UserValue
{
    // A space at the end adds the empty name, and so marks the unit of a bare number.
    private static readonly (string Names, double Factor)[] TimeUnits =
    [
        ("d day days", 86_400), ("h hr hour hours", 3600), ("min m mins minute minutes", 60), ("s sec secs second seconds ", 1),
        ("ms", 0.001),
    ];

    private static readonly (string Names, double Factor)[] SizeUnits =
    [
        ("b byte bytes ", 1), ("kb", 1e3), ("mb", 1e6), ("gb", 1e9), ("tb", 1e12),
        ("kib k", 1L << 10), ("mib m", 1L << 20), ("gib g", 1L << 30), ("tib t", 1L << 40),
    ];

    /// <summary>A finite number, with a decimal point or comma.</summary>
    /// <param name="text">The text.</param>
    /// <param name="commaIsDecimal">Whether 1,250 is known to be one and a quarter. Otherwise it is refused.</param>
    public static double? Number(string text, bool commaIsDecimal = false)
    {
        text = GroupingMark().Replace(text.Trim(), "").Replace('\u2212', '-').Replace('\u2013', '-');
        return (commaIsDecimal || !CommaOfEitherKind().IsMatch(text))
            && double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            && double.IsFinite(number) ? number : null;
    }

    /// <summary>A number, or a percentage of 1.</summary>
    public static double? Share(string text) => text.TrimEnd() is [.. var number, '%']
        ? Number(number) is { } percent && Math.Abs(percent) < 1e15 ? (double)((decimal)percent / 100) : null
        : Number(text);

    public static bool? Flag(string text) => text.Trim().ToLowerInvariant() switch
    {
        "true" or "yes" or "on" or "y" or "1" => true,
        "false" or "no" or "off" or "n" or "0" => false,
        _ => null,
    };

    /// <summary>Such as 800 ms, 2.5s, 10 min, 6h or 30 days. A bare number is seconds.</summary>
    public static TimeSpan? Duration(string text) => WithUnit(text, TimeUnits) is { } seconds && Math.Abs(seconds) < 1e11
        ? TimeSpan.FromTicks((long)Math.Round(seconds * TimeSpan.TicksPerSecond))
        : null;

    /// <summary>Such as 500 MB or 2GiB. A bare number is bytes.</summary>
    public static long? Size(string text) =>
        WithUnit(text, SizeUnits) is { } bytes && Math.Abs(bytes) < 1e18 ? (long)bytes : null;

    /// <summary>As <see cref="Duration"/> reads it.</summary>
    public static string Format(TimeSpan duration)
    {
        var seconds = duration.TotalSeconds;
        var (names, factor) =
            TimeUnits.FirstOrDefault(unit => unit.Factor > 1 && seconds > 0 && seconds % unit.Factor == 0, ("s", 1));
        return Format(seconds / factor) + names.Split(' ')[0];
    }

    public static string Format(double number) => number.ToString(CultureInfo.InvariantCulture);

    internal static string FormatSize(long bytes) =>
        bytes >= 1 << 20 && bytes % (1 << 20) == 0 ? $"{bytes >> 20} MiB"
        : bytes >= 1e6 ? $"{Format(bytes / 1e6)} MB"
        : $"{bytes} bytes";

    private static double? WithUnit(string text, (string Names, double Factor)[] units)
    {
        text = text.Trim().ToLowerInvariant();
        var end = text.AsSpan().LastIndexOfAnyExceptInRange('a', 'z') + 1;
        var (names, factor) = units.FirstOrDefault(unit => unit.Names.Split(' ').Contains(text[end..]));
        return names is null ? null : Number(text[..end]) * factor;
    }

    [GeneratedRegex(@"(?<=\d)[ _'’](?=\d{3}(\D|$))")]
    private static partial Regex GroupingMark();

    [GeneratedRegex(@"^[+-]?[1-9]\d{0,2},\d{3}$")]
    private static partial Regex CommaOfEitherKind();
}
