using System.Drawing;
using Framewatch.Analysis;
using Framewatch.Frames;
using Framewatch.Server.Features;
using Framewatch.Server.Model;
using Framewatch.Server.Pipeline;
using Framewatch.Server.Storage;

namespace Framewatch.UnitTests.Server;

public sealed class TileColourTests
{
    /// <summary>The samples are those of 40,180,60 in limited range. Other servers' pictures come as stills.</summary>
    [Theory]
    [InlineData(ColourMatrix.Unspecified, 123, 96, 75)]
    [InlineData(ColourMatrix.Bt709, 138, 89, 72)]
    [InlineData(ColourMatrix.Bt2020, 133, 92, 71)]
    public void A_green_that_was_stored_is_drawn_as_that_green(ColourMatrix matrix, byte y, byte u, byte v)
    {
        using var pool = new FramePool();
        using var frame = pool.Rent(new PictureFormat(160, 90));
        frame.Colour = new ColourSpace(matrix);
        foreach (var (plane, level) in new[] { y, u, v }.Index())
        {
            for (var row = 0; row < frame[plane].Height; row++)
            {
                frame[plane].Row(row).Fill(level);
            }
        }

        using var canvas = new Canvas(new Size(320, 180));
        using var tile = new MosaicTile(new Rectangle(0, 0, 320, 180));
        var channel = new ChannelView
        {
            Id = 1,
            Name = "box",
            Node = "node",
            Server = "server",
            Source = "source",
            State = Health.Red,
            Connected = true,
        };

        tile.Draw(canvas, channel, new Still(StillPacking.Pack(frame)));

        var green = YuvColour.Of(0x28b43c);
        Assert.Equal(green.Y, canvas.Frame[0].Row(80)[160], 1.5);
        Assert.Equal(green.U, canvas.Frame[1].Row(40)[80], 1.5);
        Assert.Equal(green.V, canvas.Frame[2].Row(40)[80], 1.5);
    }

    private sealed class Still(byte[] packed) : IPreviewSource
    {
        public event Action? Changed
        {
            add { }
            remove { }
        }

        public long Serial => 1;

        public (Frame? Frame, long Serial) Hold(int width) => (StillPacking.Unpack(packed), Serial);

        public ValueTask<Preview?> TakeAsync(PreviewSize size, PreviewWorkers workers, CancellationToken cancel) => default;
    }
}
