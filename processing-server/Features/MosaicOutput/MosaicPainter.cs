using System.Drawing;
using Framewatch.Frames;
using Framewatch.Media;
using Framewatch.Server.Model;
using Framewatch.Server.Pipeline;

namespace Framewatch.Server.Features;

/// <summary>The channels to show, in their order, as they stood when they were listed.</summary>
internal sealed record MosaicPlan(IReadOnlyList<(ChannelView Channel, bool Large)> Tiles, int? Columns)
{
    public static MosaicPlan Empty { get; } = new([], null);

    public bool IsArrangedAs(MosaicPlan other) => Columns == other.Columns && Places().SequenceEqual(other.Places());

    private IEnumerable<(string, bool)> Places() => Tiles.Select(tile => (tile.Channel.Name, tile.Large));
}

/// <summary>Keeps a picture of the mosaic up to date. It is for one thread.</summary>
internal sealed class MosaicPainter(Size size, ChannelRegistry registry) : IDisposable
{
    private static readonly YuvColour Background = YuvColour.Of(0x0d1015);

    private readonly Canvas canvas = new(size);
    private MosaicPlan? plan;
    private MosaicTile[] tiles = [];
    private int nextCaption;

    /// <summary>Why the tiles have no captions.</summary>
    public string? Problem { get; private set; }

    /// <summary>The mosaic as it is now, valid until the next call.</summary>
    public Frame Paint(MosaicPlan latest)
    {
        if (plan is null || (!ReferenceEquals(plan, latest) && !plan.IsArrangedAs(latest)))
        {
            Array.ForEach(tiles, tile => tile.Dispose());
            var cells = MosaicGrid.Place([.. latest.Tiles.Select(tile => tile.Large)], latest.Columns, size);
            tiles = [.. cells.Select(cell => new MosaicTile(cell))];
            canvas.Fill(new Rectangle(default, size), Background);
        }

        plan = latest;
        PrepareOneCaption(latest);
        for (var index = 0; index < tiles.Length; index++)
        {
            var (view, previews) = Current(latest.Tiles[index].Channel);
            tiles[index].Draw(canvas, view, previews);
        }

        return canvas.Frame;
    }

    public void Dispose()
    {
        Array.ForEach(tiles, tile => tile.Dispose());
        canvas.Dispose();
    }

    /// <summary>A channel that has moved to a server outside the cluster has left an old picture here.</summary>
    private (ChannelView View, IPreviewSource? Previews) Current(ChannelView listed) => registry.Find(listed.Name) switch
    {
        { View: { Connected: true } view } shown => (view, shown.Pictures),
        { } shown when shown.View.Server == listed.Server => (shown.View, shown.Pictures),
        _ => (listed, null),
    };

    /// <summary>One for each picture, in turn, so that a storm of alarms delays captions and never borders or pictures.</summary>
    private void PrepareOneCaption(MosaicPlan latest)
    {
        try
        {
            for (var tried = 0; tried < tiles.Length && Problem is null; tried++)
            {
                nextCaption = (nextCaption + 1) % tiles.Length;
                if (tiles[nextCaption].PrepareCaption(Current(latest.Tiles[nextCaption].Channel).View))
                {
                    return;
                }
            }
        }
        catch (MediaException error)
        {
            Problem = $"tiles have no captions: {error.Message}";
        }
    }
}
