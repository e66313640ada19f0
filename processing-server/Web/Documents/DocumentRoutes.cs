using Framewatch.Server.Model;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Web;

internal static class DocumentRoutes
{
    /// <summary>Deletes the document that <c>{name}</c> names, unless it has changed since the query's <c>version</c>.</summary>
    public static RouteHandlerBuilder MapDeleteDocument<T>(
        this IEndpointRouteBuilder routes, string path, DocumentKind<T> kind) =>
        routes.MapDelete(path, async (string name, int? version, Actor actor, DocumentStore store, CancellationToken cancel) =>
        {
            await store.DeleteAsync(kind, name, version, actor, cancel);
            return TypedResults.NoContent();
        });
}
