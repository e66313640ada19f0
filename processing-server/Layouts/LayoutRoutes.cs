using Microsoft.AspNetCore.Http.HttpResults;

namespace Framewatch.Server;

/// <summary>Saved arrangements of the mosaic, and groups of channels. Both may name channels that are not there yet.</summary>
internal static class LayoutRoutes
{
    private const int MaxColumns = 16;
    private const int MaxChannels = 2000;
    private const int MaxSaved = 200;

    internal static readonly DocumentKind<Layout> Layouts = new("layout", MaxSaved);
    internal static readonly DocumentKind<Group> Groups = new("group", MaxSaved);

    public static void MapLayouts(this IEndpointRouteBuilder api)
    {
        var routes = api.MapGroup("").Allow(read: Role.Viewer, change: Role.Engineer).WithTags("Layouts and groups");
        routes.MapGet("layouts", ListLayoutsAsync).WithSummary("Saved layouts of the mosaic");
        routes.MapPut("layouts/{name}", SaveLayoutAsync).WithSummary("Creates or replaces a layout");
        routes.MapDelete("layouts/{name}", Deleting(Layouts)).WithSummary("Deletes a layout");
        routes.MapGet("groups", ListGroupsAsync).WithSummary("Groups of channels");
        routes.MapPut("groups/{name}", SaveGroupAsync).WithSummary("Creates or replaces a group");
        routes.MapDelete("groups/{name}", Deleting(Groups)).WithSummary("Deletes a group");
    }

    private static async Task<Listing<LayoutView>> ListLayoutsAsync(DocumentStore store, CancellationToken cancel)
    {
        var layouts = await store.ListAsync(Layouts, cancel);
        return new([.. layouts.Select(saved => new LayoutView(saved.Name, saved.Body.Columns, saved.Body.Tiles))]);
    }

    private static async Task<Listing<GroupView>> ListGroupsAsync(DocumentStore store, CancellationToken cancel) =>
        new([.. (await store.ListAsync(Groups, cancel)).Select(saved => new GroupView(saved.Name, saved.Body.Channels))]);

    private static async Task<LayoutView> SaveLayoutAsync(
        string name, Layout layout, Actor actor, DocumentStore store, CancellationToken cancel)
    {
        ApiLimits.Within("columns", layout.Columns ?? 1, 1, MaxColumns);
        CheckChannels("tiles", layout.Tiles?.Select(tile => tile?.Channel).ToList());
        await store.SaveAsync(Layouts, name, layout, expectedVersion: null, actor, cancel);
        return new LayoutView(name, layout.Columns, layout.Tiles!);
    }

    private static async Task<GroupView> SaveGroupAsync(
        string name, Group group, Actor actor, DocumentStore store, CancellationToken cancel)
    {
        CheckChannels("channels", group.Channels);
        await store.SaveAsync(Groups, name, group, expectedVersion: null, actor, cancel);
        return new GroupView(name, group.Channels);
    }

    private static Func<string, Actor, DocumentStore, CancellationToken, Task<NoContent>> Deleting<T>(DocumentKind<T> kind) =>
        async (name, actor, store, cancel) =>
        {
            await store.DeleteAsync(kind, name, actor, cancel);
            return TypedResults.NoContent();
        };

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

    internal sealed record Layout(Tile[] Tiles, int? Columns = null);

    internal sealed record Tile(string Channel, bool Large = false);

    internal sealed record Group(string[] Channels);

    private sealed record LayoutView(string Name, int? Columns, Tile[] Tiles);

    private sealed record GroupView(string Name, string[] Channels);
}
