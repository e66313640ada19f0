using System.Text.Json.Nodes;

namespace Framewatch.Server.Storage;

/// <summary>Says how two versions of a JSON document differ, a line for each value.</summary>
internal sealed class ChangeSummary
{
    public const string Deleted = "deleted";

    private static readonly ChangeSummary Brief = new(withValues: false, maxLines: 40, maxNames: 8);
    private static readonly ChangeSummary Full = new(withValues: true, maxLines: 400, maxNames: Profile.MaxMasks);

    private readonly bool withValues;
    private readonly int maxLines;
    private readonly int maxNames;

    private ChangeSummary(bool withValues, int maxLines, int maxNames)
    {
        this.withValues = withValues;
        this.maxLines = maxLines;
        this.maxNames = maxNames;
    }

    /// <summary>Items of lists go by their names alone.</summary>
    public static string Of(string? before, string? after) => after is null ? Deleted
        : Brief.Lines(before, after) is [_, ..] lines ? string.Join('\n', lines)
        : "created";

    /// <summary>With every value that was set, changed or removed, so that it can be typed in again.</summary>
    public static List<string> Details(string? before, string? after) => Full.Lines(before, after);

    private static string Text(JsonNode? value) => value?.ToString() is [_, ..] text ? text : "not set";

    private static IEnumerable<string> Keys(JsonNode? node) => node?.AsObject().Select(property => property.Key) ?? [];

    /// <summary>An item of a list is a name, or an object whose first property is its name.</summary>
    private static string NameOf(JsonNode? item) =>
        (item is JsonObject properties ? properties.First().Value : item)?.ToString() ?? "";

    private static IEnumerable<string> Shorten(List<string> items, int most) =>
        items.Count > most ? items.Take(most).Append($"and {items.Count - most} more") : items;

    private List<string> Lines(string? before, string? after) =>
        [.. Shorten([.. Compare("", JsonNode.Parse(before ?? "null"), JsonNode.Parse(after ?? "null"))], maxLines)];

    private IEnumerable<string> Compare(string path, JsonNode? before, JsonNode? after) => (before ?? after) switch
    {
        _ when JsonNode.DeepEquals(before, after) => [],
        JsonObject => Keys(before).Union(Keys(after))
            .SelectMany(key => Compare(path.Length == 0 ? key : $"{path}.{key}", before?[key], after?[key])),
        JsonArray => [$"{path}: {CompareLists(before?.AsArray(), after?.AsArray())}"],
        _ => Text(before) == Text(after) ? [] : [$"{path}: {Text(before)} → {Text(after)}"],
    };

    private string CompareLists(JsonArray? before, JsonArray? after)
    {
        if (after is null && !(withValues && before?.Count > 0))
        {
            return "not set";
        }

        var (old, now) = ((before ?? []).ToLookup(NameOf), (after ?? []).ToLookup(NameOf));
        List<string> added = [], removed = [], changed = [];
        foreach (var name in now.Select(items => items.Key).Union(old.Select(items => items.Key)))
        {
            // Two masks may share a name; they are compared in their order.
            var (were, are) = (old[name].ToList(), now[name].ToList());
            added.AddRange(are.Skip(were.Count).Select(item => Describe(item, null)));
            removed.AddRange(were.Skip(are.Count).Select(item => Describe(item, null)));
            changed.AddRange(are.Zip(were).Where(pair => !JsonNode.DeepEquals(pair.First, pair.Second))
                .Select(pair => Describe(pair.First, pair.Second)));
        }

        (string Verb, List<string> Items)[] parts = [("added", added), ("removed", removed), ("changed", changed)];
        var said = string.Join("; ", parts
            .Where(part => part.Items.Count > 0)
            .Select(part => $"{part.Verb} {string.Join(", ", Shorten(part.Items, maxNames))}"));
        return said.Length > 0 ? said : now.Count == 0 ? "none" : "reordered";
    }

    /// <summary>An item with its values or, beside its earlier form, with those that differ.</summary>
    private string Describe(JsonNode? item, JsonNode? earlier)
    {
        List<string> values = !withValues || item is not JsonObject properties ? []
            : earlier is not null ? [.. Compare("", earlier, item)]
            : [.. properties.Skip(1).Where(one => Text(one.Value) != "false").Select(one => $"{one.Key}: {Text(one.Value)}")];
        return values.Count == 0 ? NameOf(item) : $"{NameOf(item)} ({string.Join(", ", values)})";
    }
}
