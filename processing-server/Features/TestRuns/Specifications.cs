using Framewatch.Server.Model;
using Framewatch.Server.Storage;
using Framewatch.Settings;
using Framewatch.Testing;

namespace Framewatch.Server.Features;

/// <summary>Specifications are stored as the YAML that was sent, so that their comments stay.</summary>
internal static class Specifications
{
    public static readonly DocumentKind<StoredSpecification> Kind = new("specification", 500);

    /// <exception cref="Refusal">It is wrong.</exception>
    public static Specification Parse(string yaml)
    {
        try
        {
            return yaml.Contains('\0')
                ? throw new SettingsException(null, "it holds a NUL character")
                : SpecificationReader.Parse(yaml);
        }
        catch (SettingsException error)
        {
            throw Refusal.BadRequest($"The specification is wrong: {error.Message}");
        }
    }

    /// <exception cref="Refusal">There is none of that name.</exception>
    public static async Task<string> GetAsync(DocumentStore store, string name, CancellationToken cancel) =>
        (await store.FindAsync(Kind, name, cancel))?.Yaml
        ?? throw Refusal.NotFound(
            $"There is no specification named '{DocumentName.Shown(name)}'; GET /api/v1/specifications lists them.");
}

internal sealed record StoredSpecification(string Yaml);
