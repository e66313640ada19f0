using System.Drawing;
using Framewatch.Frames;
using Framewatch.Media;
using Framewatch.Server.Model;
using Framewatch.Server.Pipeline;

namespace Framewatch.Server.Features;

/// <summary>One channel's place on the canvas: its border, picture and caption. It draws only what has changed.</summary>
internal sealed class MosaicTile : IDisposable
{
    /// <summary>Below this a picture says nothing, and the tile is a patch of its state's colour.</summary>
    private const int LeastPicture = 16;

    private const int LeastCaption = 12;
    private const int MostLetters = 200;

    private static readonly YuvColour Black = YuvColour.Of(0);

    private readonly FrameScaler scaler = new();
    private readonly Rectangle outline;
    private readonly Rectangle screen;
    private readonly Rectangle caption;
    private (Health State, bool Live, string? Text)? drawn;
    private (string Text, byte[] Cover)? letters;
    private Rectangle picture;
    private long serial;

    public MosaicTile(Rectangle cell)
    {
        // Each "/ n * 2" in this class gives an even number, as 4:2:0 needs.
        var gap = cell.Height < 40 ? 0 : 2;
        var border = Math.Clamp(cell.Width / 128 * 2, 2, 8);
        outline = Rectangle.Inflate(cell, -gap, -gap);
        var inside = Rectangle.Inflate(outline, -border, -border);
        var captionHeight = inside.Height < 3 * LeastCaption ? 0 : Math.Clamp(inside.Height / 16 * 2, LeastCaption, 48);
        screen = inside with { Height = inside.Height - captionHeight };
        caption = new Rectangle(inside.X + border, screen.Bottom + (border / 4 * 2), inside.Width - (2 * border), captionHeight);
    }

    /// <summary>Makes the letters that <see cref="Draw"/> will need, which is slow. False if they were there already.</summary>
    /// <exception cref="MediaException">Text cannot be drawn on this machine.</exception>
    public bool PrepareCaption(ChannelView channel)
    {
        if (caption.Height == 0 || CaptionOf(channel) is var text && letters?.Text == text)
        {
            return false;
        }

        letters = (text, Lettering.Draw(text, caption.Width, caption.Height));
        return true;
    }

    /// <param name="canvas">As this tile last left it.</param>
    /// <param name="channel">How the channel stands.</param>
    /// <param name="previews">Null if no server has a picture of it.</param>
    public void Draw(Canvas canvas, ChannelView channel, IPreviewSource? previews)
    {
        var look = (channel.State, Live: channel is { Connected: true, Reason: null }, letters?.Text);
        var hasRoom = screen is { Width: >= LeastPicture, Height: >= LeastPicture };
        if (drawn != look)
        {
            drawn = look;
            serial = 0;
            picture = default;
            canvas.Fill(outline, YuvColour.Of(ColourOf(channel.State)));
            if (hasRoom)
            {
                canvas.Fill(screen, Black);
            }

            if (letters is { } text)
            {
                canvas.Write(caption, text.Cover, channel.State == Health.Yellow ? byte.MinValue : byte.MaxValue);
            }
        }

        if (hasRoom && previews is not null && previews.Serial is var latest && latest != serial)
        {
            var (held, number) = previews.Hold(screen.Width);
            serial = Math.Max(latest, number);
            using var frame = held;
            if (frame is not null)
            {
                DrawPicture(canvas, frame, look.Live);
            }
        }
    }

    public void Dispose() => scaler.Dispose();

    /// <summary>The colours of the page.</summary>
    private static int ColourOf(Health state) => state switch
    {
        Health.Green => 0x2fa866,
        Health.Yellow => 0xf2c230,
        Health.Red => 0xdc2f3c,
        _ => 0x667085,
    };

    private static string CaptionOf(ChannelView channel)
    {
        var faults = channel.Incidents.OrderByDescending(incident => incident.Severity)
            .Select(incident => AlarmKinds.Find(incident.Kind)?.Title ?? incident.Kind);
        var remark = channel.State == Health.Unknown ? channel.Reason?.TrimEnd('.') : string.Join(", ", faults);
        var text = string.IsNullOrEmpty(remark) ? channel.Name : $"{channel.Name} · {remark}";
        return string.Concat(text.EnumerateRunes().Take(MostLetters));
    }

    private void DrawPicture(Canvas canvas, Frame frame, bool live)
    {
        var aspect = FormatView.DisplayAspectOf(frame);
        var width = Math.Clamp(2 * (int)Math.Round(screen.Height * aspect / 2), LeastPicture, screen.Width);
        var height = Math.Clamp(2 * (int)Math.Round(screen.Width / aspect / 2), LeastPicture, screen.Height);
        var area = new Rectangle(
            screen.X + ((screen.Width - width) / 4 * 2), screen.Y + ((screen.Height - height) / 4 * 2), width, height);
        if (area != picture)
        {
            canvas.Fill(screen, Black);
            picture = area;
        }

        using var small = scaler.Scale(frame, width, height);
        ColourConverter.Convert(small, ColourMatrix.Bt709);
        canvas.Put(area, small);

        // The last picture of a channel that sends none must not pass for a live one.
        if (!live)
        {
            canvas.Dim(area);
        }
    }
}
