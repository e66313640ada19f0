using System.Drawing;
using Framewatch.Frames;

namespace Framewatch.Server.Features;

/// <summary>A full-range 4:2:0 picture to draw on. Places and sizes must be even.</summary>
internal sealed class Canvas : IDisposable
{
    private readonly FramePool pool = new(spares: 0);

    public Canvas(Size size) => Frame = pool.Rent(new PictureFormat(size.Width, size.Height, FullRange: true));

    public Frame Frame { get; }

    public void Fill(Rectangle area, YuvColour colour)
    {
        for (var y = 0; y < area.Height; y++)
        {
            Row(0, area, y).Fill(colour.Y);
            Row(1, area, y / 2).Fill(colour.U);
            Row(2, area, y / 2).Fill(colour.V);
        }
    }

    /// <summary>Copies a picture of the area's size.</summary>
    public void Put(Rectangle area, Frame picture)
    {
        for (var plane = 0; plane < PictureFormat.Planes; plane++)
        {
            for (var y = 0; y < picture[plane].Height; y++)
            {
                picture[plane].Row(y).CopyTo(Row(plane, area, y));
            }
        }
    }

    /// <summary>Makes an area dark and grey.</summary>
    public void Dim(Rectangle area)
    {
        for (var y = 0; y < area.Height; y++)
        {
            foreach (ref var sample in Row(0, area, y))
            {
                sample /= 3;
            }

            Row(1, area, y / 2).Fill(128);
            Row(2, area, y / 2).Fill(128);
        }
    }

    /// <summary>Lays white or black letters over an area, by how much they cover each of its pixels.</summary>
    public void Write(Rectangle area, ReadOnlySpan<byte> cover, byte luma)
    {
        for (var plane = 0; plane < PictureFormat.Planes; plane++)
        {
            var (step, target) = plane == 0 ? (1, luma) : (2, 128);
            for (var y = 0; y < area.Height / step; y++)
            {
                var row = Row(plane, area, y);
                for (var x = 0; x < row.Length; x++)
                {
                    // A text that is too long fades out, and does not end in half a letter.
                    var fade = Math.Min(area.Width - (step * x), area.Height);
                    var opacity = cover[step * ((y * area.Width) + x)] * fade;
                    row[x] = (byte)(row[x] + ((target - row[x]) * opacity / area.Height / 255));
                }
            }
        }
    }

    public void Dispose()
    {
        Frame.Dispose();
        pool.Dispose();
    }

    private Span<byte> Row(int plane, Rectangle area, int y)
    {
        // The chroma planes are half as wide and half as high.
        var shift = plane == 0 ? 0 : 1;
        return Frame[plane].Row((area.Y >> shift) + y).Slice(area.X >> shift, area.Width >> shift);
    }
}
