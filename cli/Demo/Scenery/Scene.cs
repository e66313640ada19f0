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

    /// <summary>Blends between pixels: rows that were shifted by whole ones would look just like lost slices.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Mirror(Span<uint> picture, int frame)
    {
        for (var y = shore; y < Height; y++)
        {
            var depth = y - shore;
            var wave = MathF.Sin(14 * MathF.Log(depth + 30) + frame * 0.13f) * depth / 50;
            var level = Math.Clamp(shore - 1.5f - depth * 1.3f + wave / 2, 0, shore - 2);
            var shift = (int)MathF.Floor(wave);
            var (across, down) = ((uint)((wave - shift) * 256), (uint)(level % 1 * 256));
            var tint = Mix(0, WaterTint, (uint)(256 * Noise.Step(depth / 30f)));
            var source = picture[((int)level * Width)..];
            for (var x = 0; x < Width; x++)
            {
                var at = Math.Clamp(x + shift, 0, Width - 2);
                var upper = Mix(source[at], source[at + 1], across);
                var lower = Mix(source[Width + at], source[Width + at + 1], across);
                picture[y * Width + x] = Layer.Over(tint, Mix(upper, lower, down));
            }
        }
    }

    /// <summary>Goes <paramref name="share"/> 256ths of the way from one pixel to the other, two bytes at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Mix(uint from, uint to, uint share) =>
        ((from & 0xFF00FF) * (256 - share) + (to & 0xFF00FF) * share >> 8 & 0xFF00FF)
        | ((from >> 8 & 0xFF00FF) * (256 - share) + (to >> 8 & 0xFF00FF) * share & 0xFF00FF00);
}
