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
        routes.MapDeleteDocument("layouts/{name}", Layouts).WithSummary("Deletes a layout");
        routes.MapGet("groups", ListGroupsAsync).WithSummary("Groups of channels");
        routes.MapPut("groups/{name}", SaveGroupAsync).WithSummary("Creates or replaces a group");
        routes.MapDeleteDocument("groups/{name}", Groups).WithSummary("Deletes a group");
    }

    /// <summary>Takes a channel out of every group and layout.</summary>
    public static async Task RemoveChannelAsync(DocumentEdit edit, string channel)
    {
        var groups = await edit.ListAsync(Groups);
        foreach (var (name, version, group) in groups.Where(saved => saved.Body.Channels.Contains(channel)))
        {
            await edit.SaveAsync(Groups, name, new Group([.. group.Channels.Where(member => member != channel)]), version);
        }

        var layouts = await edit.ListAsync(Layouts);
        foreach (var (name, version, layout) in layouts.Where(saved => saved.Body.Tiles.Any(tile => tile.Channel == channel)))
        {
            var others = layout with { Tiles = [.. layout.Tiles.Where(tile => tile.Channel != channel)] };
            await edit.SaveAsync(Layouts, name, others, version);
        }
    }

    private static async Task<Listing<LayoutView>> ListLayoutsAsync(DocumentStore store, CancellationToken cancel) =>
        new([.. (await store.ListAsync(Layouts, cancel)).Select(View)]);

    private static async Task<Listing<GroupView>> ListGroupsAsync(DocumentStore store, CancellationToken cancel) =>
        new([.. (await store.ListAsync(Groups, cancel)).Select(View)]);

    private static async Task<LayoutView> SaveLayoutAsync(
        string name, int? version, LayoutEdit edit, Actor actor, DocumentStore store, CancellationToken cancel)
    {
        ApiLimits.Within("columns", edit.Columns ?? 1, 1, MaxColumns);
        CheckChannels("tiles", edit.Tiles?.Select(tile => tile?.Channel).ToList());
        var layout = new Layout(edit.Tiles!, edit.Columns);
        return View(await store.SaveAsync(Layouts, name, layout, version ?? edit.Version, actor, cancel));
    }

    private static async Task<GroupView> SaveGroupAsync(
        string name, int? version, GroupEdit edit, Actor actor, DocumentStore store, CancellationToken cancel)
    {
        CheckChannels("channels", edit.Channels);
        return View(await store.SaveAsync(Groups, name, new Group(edit.Channels), version ?? edit.Version, actor, cancel));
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

    internal sealed record Layout(Tile[] Tiles, int? Columns = null);

    internal sealed record Tile(string Channel, bool Large = false);

    internal sealed record Group(string[] Channels);

    private sealed record LayoutEdit(Tile[] Tiles, int? Columns = null, int? Version = null);

    private sealed record GroupEdit(string[] Channels, int? Version = null);

    private sealed record LayoutView(string Name, int Version, int? Columns, Tile[] Tiles);

    private sealed record GroupView(string Name, int Version, string[] Channels);
}
