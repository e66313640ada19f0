using System.Text.Json.Nodes;

namespace Framewatch.EndToEndTests.Contracts;

/// <summary>
/// An OpenAPI document with its schemas written out in place, since their names are no promise. What a route takes may
/// widen, and what it gives may narrow.
/// </summary>
internal sealed class OpenApiTerms(JsonNode document)
{
    public IEnumerable<string> All =>
        from path in Fields(document["paths"])
        from method in Fields(path.Value)
        from term in Operation($"{method.Key.ToUpperInvariant()} {path.Key}", method.Value!)
        select term;

    private static JsonObject Fields(JsonNode? node) => node as JsonObject ?? [];

    private static JsonNode?[] Items(JsonNode? node) => node is JsonArray list ? [.. list] : node is null ? [] : [node];

    private static string[] DemandIf(JsonNode? required, string subject, string what) =>
        (bool?)required == true ? [Terms.Demand(subject, $"requires {what}")] : [];

    private IEnumerable<string> Operation(string route, JsonNode operation) =>
    [
        route,
        $"{route} is for {$"{operation["description"]}".Split("Role needed: ")[^1]}",
        .. Items(operation["parameters"]).SelectMany(parameter =>
            Schema($"{route} {parameter!["in"]} {parameter["name"]}", parameter["schema"], taken: true, [])
                .Concat(DemandIf(parameter["required"], route, $"{parameter["name"]}"))),
        .. DemandIf(operation["requestBody"]?["required"], route, "a body"),
        .. Content($"{route} takes", operation["requestBody"], taken: true),
        .. Fields(operation["responses"]).SelectMany(answer =>
            Content($"{route} {answer.Key}", answer.Value, taken: false).Prepend($"{route} {answer.Key}")),
    ];

    private IEnumerable<string> Content(string place, JsonNode? body, bool taken) =>
        Fields(body?["content"]).SelectMany(kind => Schema($"{place} {kind.Key} ", kind.Value!["schema"], taken, []));

    private IEnumerable<string> Schema(string place, JsonNode? schema, bool taken, string[] within)
    {
        if (schema is not JsonObject)
        {
            return [place];
        }

        if ((string?)schema["$ref"] is { } name)
        {
            var named = document["components"]!["schemas"]![name.Split('/')[^1]];
            return within.Contains(name) ? [place] : Schema(place, named, taken, [.. within, name]);
        }

        return
        [
            place,
            .. Items(schema["type"]).Select(type => taken ? $"{place} may be {type}" : Terms.Demand(place, $"may be {type}")),
            .. Items(schema["enum"]).Select(value => $"{place} has the value {value}"),
            .. Items(schema["required"])
                .Select(field => taken ? Terms.Demand(place, $"requires {field}") : $"{place} always has {field}"),
            .. Fields(schema["properties"]).SelectMany(field => Schema($"{place}.{field.Key}", field.Value, taken, within)),
            .. Items(schema["items"]).SelectMany(item => Schema($"{place}[]", item, taken, within)),
            .. Items(schema["additionalProperties"]).SelectMany(value => Schema($"{place}.*", value, taken, within)),
            .. Items(schema["oneOf"]).Concat(Items(schema["anyOf"])).Concat(Items(schema["allOf"]))
                .SelectMany(form => Schema(place, form, taken, within)),
        ];
    }
}
