using Framewatch.Server.Features;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;

namespace Framewatch.Server.Web;

internal static class SpecificationRoutes
{
    private const string Yaml = "application/yaml";

    public static void MapSpecifications(this IEndpointRouteBuilder routes)
    {
        routes.MapGet("specifications", ListAsync).WithSummary("Stored specifications");
        routes.MapGet("specifications/{name}", ExportAsync).Produces<string>(contentType: Yaml)
            .WithSummary("A specification's YAML");
        routes.MapPut("specifications/{name}", ImportAsync).WithSummary("Creates or replaces a specification from YAML");
        routes.MapDeleteDocument("specifications/{name}", Specifications.Kind)
            .WithSummary("Deletes a specification; runs keep their copies");
    }

    private static async Task<Listing<SpecificationView>> ListAsync(DocumentStore store, CancellationToken cancel) =>
        new([.. (await store.ListAsync(Specifications.Kind, cancel)).Select(View)]);

    private static async Task<ContentHttpResult> ExportAsync(
        string name, DocumentStore store, HttpResponse response, CancellationToken cancel)
    {
        var yaml = await Specifications.GetAsync(store, name, cancel);
        response.NameDownload(DocumentName.Shown(DocumentName.NewKey(name)), time: null, ".yaml");
        return TypedResults.Text(yaml, $"{Yaml}; charset=utf-8");
    }

    private static async Task<SpecificationView> ImportAsync(
        string name,
        int? version,
        [FromQuery(Name = "rename_from")] string? oldName,
        [FromQuery(Name = "rename_version")] int? oldVersion,
        Stream body,
        Actor actor,
        DocumentStore store,
        CancellationToken cancel)
    {
        var yaml = await body.ReadUserTextAsync(cancel);
        Specifications.Parse(yaml);
        return View(await store.EditAsync(
            actor,
            async edit =>
            {
                var saved = await edit.SaveAsync(Specifications.Kind, name, new StoredSpecification(yaml), version);
                if (oldName is not null && DocumentName.Shown(oldName) != saved.Name)
                {
                    await RemoveRenamedAsync(edit, oldName, oldVersion, saved.Name);
                }

                return saved;
            },
            cancel));
    }

    private static async Task RemoveRenamedAsync(DocumentEdit edit, string oldName, int? oldVersion, string newName)
    {
        try
        {
            await edit.DeleteAsync(Specifications.Kind, oldName, oldVersion, $"renamed to {newName}");
        }
        catch (Refusal refusal) when (refusal.Version is not null)
        {
            // A refusal's version is that of the route's own document, and this one is the other's.
            throw Refusal.Conflict($"{refusal.Message} Save under the old name first.");
        }
        catch (Refusal refusal) when (refusal.Status == StatusCodes.Status404NotFound)
        {
            // Somebody has deleted it meanwhile, which leaves nothing to do.
        }
    }

    private static SpecificationView View(Document<StoredSpecification> saved) => new(saved.Name, saved.Version, saved.Body.Yaml);

    private sealed record SpecificationView(string Name, int Version, string Yaml);
}
