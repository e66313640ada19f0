using Framewatch.Settings;
using Framewatch.Testing;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Framewatch.Server;

/// <summary>Specifications are stored as the YAML that was sent, so that their comments stay.</summary>
internal static class SpecificationRoutes
{
    private const string Yaml = "application/yaml";

    private static readonly DocumentKind<StoredSpecification> Kind = new("specification", 500);

    public static void MapSpecifications(this IEndpointRouteBuilder routes)
    {
        routes.MapGet("specifications", ListAsync).WithSummary("Stored specifications");
        routes.MapGet("specifications/{name}", ExportAsync).Produces<string>(contentType: Yaml)
            .WithSummary("A specification's YAML");
        routes.MapPut("specifications/{name}", ImportAsync).WithSummary("Creates or replaces a specification from YAML");
        routes.MapDelete("specifications/{name}", DeleteAsync).WithSummary("Deletes a specification; runs keep their copies");
    }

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
            throw Refusal.BadRequest($"The specification is wrong: {SpecificationReader.OneLine(error)}");
        }
    }

    /// <exception cref="Refusal">There is none of that name.</exception>
    public static async Task<string> GetAsync(DocumentStore store, string name, CancellationToken cancel) =>
        (await store.FindAsync(Kind, name, cancel))?.Yaml
        ?? throw Refusal.NotFound($"There is no specification named '{name}'; GET /api/v1/specifications lists them.");

    private static async Task<Listing<SpecificationView>> ListAsync(DocumentStore store, CancellationToken cancel) =>
        new([.. (await store.ListAsync(Kind, cancel)).Select(saved => new SpecificationView(saved.Name, saved.Body.Yaml))]);

    private static async Task<ContentHttpResult> ExportAsync(string name, DocumentStore store, CancellationToken cancel) =>
        TypedResults.Text(await GetAsync(store, name, cancel), $"{Yaml}; charset=utf-8");

    private static async Task<SpecificationView> ImportAsync(
        string name, Stream body, Actor actor, DocumentStore store, CancellationToken cancel)
    {
        var yaml = await body.ReadUserTextAsync(cancel);
        Parse(yaml);
        await store.SaveAsync(Kind, name, new StoredSpecification(yaml), expectedVersion: null, actor, cancel);
        return new SpecificationView(name, yaml);
    }

    private static async Task<NoContent> DeleteAsync(string name, Actor actor, DocumentStore store, CancellationToken cancel)
    {
        await store.DeleteAsync(Kind, name, actor, cancel);
        return TypedResults.NoContent();
    }

    private sealed record StoredSpecification(string Yaml);

    private sealed record SpecificationView(string Name, string Yaml);
}
