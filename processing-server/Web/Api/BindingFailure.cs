using System.Text.Json;
using System.Text.RegularExpressions;

namespace Framewatch.Server.Web;

/// <summary>ASP.NET Core describes a wrong parameter in terms of C#, and only as text. This puts it in the API's terms.</summary>
internal static partial class BindingFailure
{
    public static string Reword(string message)
    {
        if (message.StartsWith("Implicit body inferred", StringComparison.Ordinal))
        {
            return "The body is missing; send a JSON object.";
        }

        if (Parameter().Match(message) is not { Success: true, Groups: var found })
        {
            return message;
        }

        var name = JsonNamingPolicy.SnakeCaseLower.ConvertName(found["name"].Value);
        var wanted = found["type"].Value switch
        {
            nameof(DateTimeOffset) => "a time such as 2026-03-01T10:00:00Z, and write the + of an offset as %2B",
            "bool" => "true or false",
            "int" or "long" => "a whole number",
            _ => $"a value that {ApiFeature.Prefix}/openapi.json allows",
        };
        var given = found["value"].Success ? $"'{found["value"].Value}'" : "missing";
        return $"{name} is {given}; use {wanted}.";
    }

    [GeneratedRegex("""^(Failed to bind|Required) parameter "(Nullable<)?(?<type>\w+)>? (?<name>\w+)"( from "(?<value>.*)")?""")]
    private static partial Regex Parameter();
}
