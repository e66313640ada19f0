using Framewatch.Server.Storage;

namespace Framewatch.Server.Features;

/// <summary>Saved layouts of the mosaic, and groups of channels. Both may name channels that are not there yet.</summary>
internal static class LayoutDocuments
{
    private const int MaxSaved = 200;

    public static readonly DocumentKind<Layout> Layouts = new("layout", MaxSaved);
    public static readonly DocumentKind<Group> Groups = new("group", MaxSaved);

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
}

internal sealed record Layout(Tile[] Tiles, int? Columns = null);

internal sealed record Tile(string Channel, bool Large = false);

internal sealed record Group(string[] Channels);
