using System.Numerics;
using static Framewatch.Cli.Layer;
using static Framewatch.Cli.Noise;

namespace Framewatch.Cli;

/// <summary>Sky and land, each as wide as its layer.</summary>
internal static class Backdrops
{
    public static Layer Sky(uint zenith, uint horizon, uint cloud, Vector2 sun, int seed)
    {
        var layer = new Layer(speed: 0);
        layer.PaintBelow(_ => -1, Scene.Height, (x, y, _) =>
        {
            var distance = Vector2.Distance(new Vector2(x, y), sun);
            var glow = Math.Clamp(18 - distance, 0, 1) * 0.5f + 0.55f * MathF.Exp(-distance / 70);
            var sky = Vector3.Lerp(Colour(zenith), Colour(horizon), Step(y / 230f));
            var vapour = Fractal(x / 150f + seed, y / (46f - y / 12f), 5);
            var clouds = Colour(cloud) * (1.3f - 0.55f * vapour);
            return Vector3.Lerp(
                Vector3.Lerp(sky, Colour(0xFFF6DC), Math.Min(1, glow)), clouds, 0.85f * Step((vapour - 0.5f) * 6));
        });
        return layer;
    }

    /// <summary>Crags lit from one side, with snow above <paramref name="snowLine"/> and haze towards their foot.</summary>
    public static Layer Mountains(int speed, float foot, float height, uint rock, uint haze, float snowLine, int seed)
    {
        var layer = new Layer(speed);
        layer.PaintBelow(x => foot - height * MathF.Pow(Fractal(x / 190f, seed, 6, ridged: true), 1.6f), foot + 30, (x, y, _) =>
        {
            var relief = Fractal(x / 60f, y / 85f + seed, 5, ridged: true);
            var light =
                Math.Clamp(0.85f + 13 * (Fractal((x + 1.5f) / 60f, y / 85f + seed, 5, ridged: true) - relief), 0.45f, 1.25f);
            var snow = Step((snowLine - y + 150 * (relief - 0.66f)) / 5);
            var surface = Vector3.Lerp(
                Colour(rock) * light, Vector3.Lerp(Colour(0x7F9CC8), Colour(0xF4F6FA), Step(light * 1.6f - 0.75f)), snow);
            return Vector3.Lerp(surface, Colour(haze), 0.12f + 0.5f * Step((y - foot) / height * 1.6f + 1));
        });
        return layer;
    }

    /// <summary>Flat-topped cliffs of banded stone.</summary>
    public static Layer Mesas(int speed, float foot, float height, uint stone, uint haze, float hazeShare, int seed)
    {
        var layer = new Layer(speed);
        layer.PaintBelow(Skyline, foot + 50, (x, y, _) =>
        {
            var band = Fractal(x / 160f, (y + 14 * Fractal(x / 70f, seed, 2)) / 7f, 2);
            var gully = Fractal(x / 9f, y / 30f + seed, 4, ridged: true);
            return Vector3.Lerp(Colour(stone) * (0.25f + 0.4f * band + 0.75f * gully), Colour(haze), hazeShare);
        });
        return layer;

        float Skyline(int x)
        {
            var mass = Fractal(x / 120f, seed, 3);
            var (cliff, scree) = (Step((mass - 0.52f) * 22), Step((mass - 0.3f) * 3.4f));
            return foot - height * (0.5f * cliff + 0.4f * scree + 0.14f * Fractal(x / 14f, seed, 3));
        }
    }

    /// <summary>Rolling ground in patches of two colours, with whatever <paramref name="plant"/> puts on it.</summary>
    public static Layer Ground(
        int speed, float level, float swell, uint light, uint dark, float spacing, Planter plant, int bottom = Scene.Height)
    {
        var layer = new Layer(speed);
        layer.PaintBelow(Skyline, bottom, (x, y, depth) =>
        {
            var patches = Step(Fractal(x / 70f, y / 14f + level, 3) * 2.4f - 0.9f + depth / 110);
            var grain = 0.85f + 0.28f * Fractal(x / (4f + 2 * speed), y / 3.5f, 3);
            return Vector3.Lerp(Colour(light), Colour(dark), patches) * grain;
        });
        for (var index = 0; index * spacing < layer.Width; index++)
        {
            var x = (index + At(index, (int)level)) * spacing;
            if (Fractal(x / 130, level, 2) > 0.28f)
            {
                plant(layer, x, Skyline((int)x) + 2 + 3 * speed * At(index, 7), At(index, speed));
            }
        }

        return layer;

        float Skyline(int x) => level - swell * (Fractal(x / (90f * speed), level, 3) - 0.5f) * 2 - 2 * Fractal(x / 3f, level, 2);
    }
}

/// <summary>
/// Paints one thing that stands at a point. <paramref name="variation"/>, from 0 to 1, makes each one different.
/// </summary>
internal delegate void Planter(Layer layer, float x, float y, float variation);
