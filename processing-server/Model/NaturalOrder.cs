using System.Text.RegularExpressions;

namespace Framewatch.Server.Model;

/// <summary>Sorts names as people count: 4.9 before 4.10, and "box 2" before "Box 10".</summary>
internal static partial class NaturalOrder
{
    private const int Width = 20;

    public static IComparer<string?> Comparer { get; } = Comparer<string?>.Create((one, other) =>
        string.Compare(Padded(one), Padded(other), StringComparison.OrdinalIgnoreCase) is not 0 and var order
            ? order
            : string.CompareOrdinal(one, other));

    private static string Padded(string? text) => Digits().Replace(text ?? "", digits => digits.Value.PadLeft(Width, '0'));

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();
}
