namespace Framewatch.Settings;

/// <summary>Matches and suggests names, and shows users' text safely in messages.</summary>
public static class Spelling
{
    private const int MostShown = 60;

    /// <summary>"did you mean 'x'?" if one choice is close, and otherwise the list of choices.</summary>
    public static string Suggest(string typed, IEnumerable<string> choices)
    {
        List<string> all = [.. choices.Distinct()];
        var wanted = Fold(typed[..Math.Min(typed.Length, MostShown)]);
        var nearest = all.MinBy(choice => Distance(wanted, Fold(choice)));
        return nearest is null ? "remove it"
            : Distance(wanted, Fold(nearest)) <= Math.Max(1, wanted.Length / 3) ? $"did you mean '{nearest}'?"
            : $"use one of: {string.Join(", ", all)}";
    }

    /// <summary>Whether two names differ only in case, spaces, hyphens and underscores.</summary>
    public static bool Same(string one, string other) => Fold(one) == Fold(other);

    /// <summary>In quotes, cut short, and with no control characters, so that a message stays one harmless line.</summary>
    public static string Quote(string text) => $"'{Printable(text)}'";

    internal static string Printable(string text) =>
        string.Concat(text.Take(MostShown).Select(
            character => char.IsControl(character) ? ' ' : character)) + (text.Length > MostShown ? "..." : "");

    internal static string Fold(string name) =>
        string.Concat(name.Where(character => character is not (' ' or '-' or '_' or '\t' or '\n'))).ToLowerInvariant();

    /// <summary>Edits from one to the other; swapping two neighbours is one.</summary>
    private static int Distance(string one, string other)
    {
        var cost = new int[one.Length + 1, other.Length + 1];
        for (var i = 0; i <= one.Length; i++)
        {
            for (var j = 0; j <= other.Length; j++)
            {
                cost[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(
                        Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1, cost[i - 1, j - 1] + (one[i - 1] == other[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && one[i - 1] == other[j - 2] && one[i - 2] == other[j - 1])
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
                }
            }
        }

        return cost[one.Length, other.Length];
    }
}
