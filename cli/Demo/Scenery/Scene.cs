using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Framewatch.Cli;

/// <summary>A landscape as seen from a train: layers that pass at their own speeds, and water that mirrors them.</summary>
/// <param name="far">The layers behind the water, from the back.</param>
/// <param name="shore">The row where the water begins; <see cref="Height"/> for none.</param>
/// <param name="near">The layers in front of it.</param>
internal sealed class Scene(Layer[] far, int shore, Layer[] near)
{
    public const int Width = 640;
    public const int Height = 360;
    public const int Rate = 25;
    public const int Frames = 12 * Rate;

    /// <summary>A dark blue that covers a third.</summary>
    private const uint WaterTint = 0x5004_1420;

    public void Draw(int frame, byte[] bytes)
    {
        var picture = MemoryMarshal.Cast<byte, uint>(bytes.AsSpan());
        foreach (var layer in far)
        {
            layer.DrawOn(picture, frame);
        }

        Mirror(picture, frame);
        foreach (var layer in near)
        {
            layer.DrawOn(picture, frame);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Mirror(Span<uint> picture, int frame)
    {
        for (var y = shore; y < Height; y++)
        {
            var depth = y - shore;
            var phase = 90f / (depth + 14) * 6 + frame * 0.13f;
            var sway = (int)MathF.Round(MathF.Sin(phase * 1.7f) * (0.6f + depth / 40f));
            var row = Math.Clamp(shore - 1 - (int)(depth * 1.5f + MathF.Sin(phase) * depth / 30), 0, shore - 1);
            for (var x = 0; x < Width; x++)
            {
                picture[y * Width + x] = Layer.Over(WaterTint, picture[row * Width + Math.Clamp(x + sway, 0, Width - 1)]);
            }
        }
    }
}
