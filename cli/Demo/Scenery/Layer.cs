using System.Numerics;
using System.Runtime.CompilerServices;

namespace Framewatch.Cli;

/// <summary>A painted strip that slides past the camera. Colours run from 0 to 255.</summary>
/// <param name="speed">Whole pixels a frame, since a fraction would soften every other picture.</param>
internal sealed class Layer(int speed)
{
    private readonly uint[] pixels = new uint[(Scene.Width + speed * Scene.Frames) * Scene.Height];
    private int top = Scene.Height;

    public int Width => Scene.Width + speed * Scene.Frames;

    public static Vector3 Colour(uint rgb) => new(rgb >> 16 & 0xFF, rgb >> 8 & 0xFF, rgb & 0xFF);

    /// <summary>Paints within a box. The shape says how much of a pixel it covers; 1 or more is all of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Paint(
        float left, float upper, float right, float lower, Func<int, int, float> shape, Func<int, int, Vector3> colour)
    {
        for (var y = Math.Max(0, (int)upper); y < Math.Min(Scene.Height, lower + 1); y++)
        {
            for (var x = Math.Max(0, (int)left); x < Math.Min(Width, right + 1); x++)
            {
                if (Math.Min(1, shape(x, y)) is > 0 and var cover)
                {
                    var paint = Vector3.Clamp(colour(x, y), Vector3.Zero, new Vector3(255)) * cover;
                    // Alpha, red, green and blue from the top byte down, with the colour premultiplied by alpha.
                    var packed = (uint)(cover * 255) << 24 | (uint)paint.X << 16 | (uint)paint.Y << 8 | (uint)paint.Z;
                    pixels[y * Width + x] = Over(packed, pixels[y * Width + x]);
                    top = Math.Min(top, y);
                }
            }
        }
    }

    /// <summary>Paints all below a skyline. The colour also learns how far below it a pixel lies.</summary>
    public void PaintBelow(Func<int, float> skyline, float bottom, Func<int, int, float, Vector3> colour)
    {
        var line = Enumerable.Range(0, Width).Select(skyline).ToArray();
        Paint(0, line.Min() - 1, Width, bottom, (x, y) => y - line[x], (x, y) => colour(x, y, y - line[x]));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void DrawOn(Span<uint> picture, int frame)
    {
        for (var y = top; y < Scene.Height; y++)
        {
            var source = pixels.AsSpan(y * Width + speed * frame, Scene.Width);
            var target = picture.Slice(y * Scene.Width, Scene.Width);
            for (var x = 0; x < source.Length; x++)
            {
                if (source[x] != 0)
                {
                    target[x] = source[x] >= 0xFF000000 ? source[x] : Over(source[x], target[x]);
                }
            }
        }
    }

    /// <summary>Lays a pixel whose colour is already scaled by its cover over another, two bytes at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Over(uint front, uint back)
    {
        // The mask 0xFF00FF spaces two channels 16 bits apart, so that one multiplication scales both.
        var shown = 256 - (front >> 24);
        return front + ((back & 0xFF00FF) * shown >> 8 & 0xFF00FF) + ((back >> 8 & 0xFF00FF) * shown & 0xFF00FF00);
    }
}
