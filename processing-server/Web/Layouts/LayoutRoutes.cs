using Framewatch.Server.Features;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Web;

internal static class LayoutRoutes
{
    private const int MaxColumns = 16;
    private const int MaxChannels = 2000;

    public static void MapLayouts(this IEndpointRouteBuilder api)
    {
        var routes = api.MapGroup("").Allow(read: Role.Viewer, change: Role.Engineer).WithTags("Layouts and groups");
        routes.MapGet("layouts", ListLayoutsAsync).WithSummary("Saved layouts of the mosaic");
        routes.MapPut("layouts/{name}", SaveLayoutAsync).WithSummary("Creates or replaces a layout");
        routes.MapDeleteDocument("layouts/{name}", LayoutDocuments.Layouts).WithSummary("Deletes a layout");
        routes.MapGet("groups", ListGroupsAsync).WithSummary("Groups of channels");
        routes.MapPut("groups/{name}", SaveGroupAsync).WithSummary("Creates or replaces a group");
        routes.MapDeleteDocument("groups/{name}", LayoutDocuments.Groups).WithSummary("Deletes a group");
    }

    private static async Task<Listing<LayoutView>> ListLayoutsAsync(DocumentStore store, CancellationToken cancel) =>
        new([.. (await store.ListAsync(LayoutDocuments.Layouts, cancel)).Select(View)]);

    private static async Task<Listing<GroupView>> ListGroupsAsync(DocumentStore store, CancellationToken cancel) =>
        new([.. (await store.ListAsync(LayoutDocuments.Groups, cancel)).Select(View)]);

    private static async Task<LayoutView> SaveLayoutAsync(
        string name, int? version, LayoutEdit edit, Actor actor, DocumentStore store, CancellationToken cancel)
    {
        ApiLimits.Within("columns", edit.Columns ?? 1, 1, MaxColumns);
        CheckChannels("tiles", edit.Tiles?.Select(tile => tile?.Channel).ToList());
        var layout = new Layout(edit.Tiles!, edit.Columns);
        return View(await store.SaveAsync(LayoutDocuments.Layouts, name, layout, version ?? edit.Version, actor, cancel));
    }

    private static async Task<GroupView> SaveGroupAsync(
        string name, int? version, GroupEdit edit, Actor actor, DocumentStore store, CancellationToken cancel)
    {
        CheckChannels("channels", edit.Channels);
        var group = new Group(edit.Channels);
        return View(await store.SaveAsync(LayoutDocuments.Groups, name, group, version ?? edit.Version, actor, cancel));
    }

    private static LayoutView View(Document<Layout> saved) =>
        new(saved.Name, saved.Version, saved.Body.Columns, saved.Body.Tiles);

    private static GroupView View(Document<Group> saved) => new(saved.Name, saved.Version, saved.Body.Channels);

    private static void CheckChannels(string field, IReadOnlyList<string?>? names)
    {
        if (names is null || names.Count > MaxChannels)
        {
            throw Refusal.BadRequest($"{field} must be a list of at most {MaxChannels} channels.");
        }

        var seen = new HashSet<string>(StringComparer.Ordinal);
        if (names.FirstOrDefault(name => !seen.Add(DocumentStore.CheckName("channel", name))) is { } repeated)
        {
            throw Refusal.BadRequest($"{field} names '{repeated}' twice; name each channel once.");
        }
    }

    private sealed record LayoutEdit(Tile[] Tiles, int? Columns = null, int? Version = null);

    private sealed record GroupEdit(string[] Channels, int? Version = null);

    private sealed record LayoutView(string Name, int Version, int? Columns, Tile[] Tiles);

    private sealed record GroupView(string Name, int Version, string[] Channels);
}
