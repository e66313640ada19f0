using System.Text.Json.Nodes;

namespace Framewatch.Server;

/// <summary>Says how two versions of a JSON document differ, a line for each value.</summary>
internal static class ChangeSummary
{
    private const int MaxLines = 40;
    private const int MaxNames = 8;

    public static string Of(string? before, string? after)
    {
        if (after is null)
        {
            return "deleted";
        }

        var lines = Compare("", before is null ? null : JsonNode.Parse(before), JsonNode.Parse(after)).ToList();
        return lines.Count == 0 ? "created" : string.Join('\n', Shorten(lines, MaxLines));
    }

    private static IEnumerable<string> Compare(string path, JsonNode? before, JsonNode? after) => (before ?? after) switch
    {
        _ when JsonNode.DeepEquals(before, after) => [],
        JsonObject => Keys(before).Union(Keys(after))
            .SelectMany(key => Compare(path.Length == 0 ? key : $"{path}.{key}", before?[key], after?[key])),
        JsonArray => [$"{path}: {CompareLists(before?.AsArray(), after?.AsArray())}"],
        _ => Text(before) == Text(after) ? [] : [$"{path}: {Text(before)} → {Text(after)}"],
    };

    private static string Text(JsonNode? value) => value?.ToString() is [_, ..] text ? text : "not set";

    private static IEnumerable<string> Keys(JsonNode? node) => node?.AsObject().Select(property => property.Key) ?? [];

    private static string CompareLists(JsonArray? before, JsonArray? after)
    {
        if (after is null)
        {
            return "not set";
        }

        var (old, now) = ((before ?? []).ToLookup(NameOf), after.ToLookup(NameOf));
        bool Differs(string name) => old[name].Any(item => !JsonNode.DeepEquals(item, now[name].First()));
        (string Verb, string[] Names)[] parts =
        [
            ("added", [.. now.Select(item => item.Key).Where(name => !old.Contains(name))]),
            ("removed", [.. old.Select(item => item.Key).Where(name => !now.Contains(name))]),
            ("changed", [.. now.Select(item => item.Key).Where(Differs)]),
        ];
        var said = string.Join("; ", parts
            .Where(part => part.Names.Length > 0)
            .Select(part => $"{part.Verb} {string.Join(", ", Shorten(part.Names, MaxNames))}"));
        return said.Length > 0 ? said : after.Count == 0 ? "none" : "reordered";
    }

    /// <summary>An item of a list is a name, or an object whose first property is its name.</summary>
    private static string NameOf(JsonNode? item) =>
        (item is JsonObject properties ? properties.First().Value : item)?.ToString() ?? "";

    private static IEnumerable<string> Shorten(IReadOnlyList<string> items, int most) =>
        items.Count > most ? items.Take(most).Append($"and {items.Count - most} more") : items;
}
