using System.Numerics;
using static Framewatch.Cli.Layer;
using static Framewatch.Cli.Noise;

namespace Framewatch.Cli;

/// <summary>Things that stand on the ground or float above it.</summary>
internal static class Props
{
    public static Planter Pines(float size, uint needles) => (layer, trunk, foot, variation) =>
    {
        var height = size * (0.6f + 0.6f * variation);
        layer.Paint(trunk - height / 3, foot - height, trunk + height / 3, foot, Shape, (x, y) =>
            Colour(needles) * (0.35f + 0.3f * variation + Fractal(x / 2.5f, y / 2.5f, 2) + (trunk - x) / height * 2.2f));

        float Shape(int x, int y)
        {
            var down = 1 - (foot - y) / height;
            var tier = (down * 8 + variation - MathF.Abs(x - trunk) / height * 5 + 4) % 1;
            var reach = down > 0.93f ? height / 50 : height * down * (0.07f + 0.1f * tier + 0.16f * Fractal(x / 2f, y / 2f, 1));
            return reach - MathF.Abs(x - trunk) + 0.5f;
        }
    };

    public static Planter Trees(float size, uint leaves, uint otherLeaves) => (layer, trunk, foot, variation) =>
    {
        var radius = size * (0.26f + 0.16f * variation);
        var crown = new Vector2(trunk, foot - 1.35f * radius);
        var colour = Vector3.Lerp(Colour(leaves), Colour(otherLeaves), At((int)trunk, 3));
        var girth = radius / 11 + 0.5f;
        layer.Paint(trunk - 5, crown.Y, trunk + 5, foot, (x, _) => girth - MathF.Abs(x - trunk), (_, _) => Colour(0x33261C));
        layer.Paint(trunk - 1.5f * radius, crown.Y - 1.5f * radius, trunk + 1.5f * radius, foot, Shape, (x, y) =>
            colour * (0.2f + 1.3f * Fractal(x / 4f, y / 3.5f, 3) + (crown.Y - y + trunk - x) / radius * 0.22f));

        float Shape(int x, int y) => radius * (0.55f + 0.9f * Fractal(x * 2.6f / radius, y * 2.6f / radius, 4))
            - Vector2.Distance(new Vector2(x, y), crown);
    };

    public static Planter Cacti(float size) => (layer, trunk, foot, variation) =>
    {
        var height = size * (0.55f + 0.6f * variation);
        var (radius, arm) = (height / 16, height / 5);
        Limb(new(trunk, foot), new(trunk + 1, foot - height));
        foreach (var (side, elbow) in new[] { (-arm, 0.35f + 0.2f * variation), (arm, 0.6f - 0.2f * variation) })
        {
            var bend = new Vector2(trunk + side, foot - height * elbow);
            Limb(new(trunk, bend.Y + 2 * radius), bend);
            Limb(bend, bend - new Vector2(-side / 9, height * 0.28f));
        }

        void Limb(Vector2 from, Vector2 to) => layer.Paint(trunk - 2 * arm, foot - height - arm, trunk + 2 * arm, foot, (x, y) =>
        {
            var along = Math.Clamp(Vector2.Dot(new Vector2(x, y) - from, to - from) / Vector2.DistanceSquared(from, to), 0, 1);
            return radius - Vector2.Distance(new Vector2(x, y), Vector2.Lerp(from, to, along));
        }, (x, y) => Colour(0x3E5230) * (0.5f + Fractal(x / 1.6f, y / 12f, 2)));
    };

    public static Layer Balloons(int speed, int count)
    {
        uint[] colours = [0xD8412F, 0xF2B531, 0x2F6FD8, 0xE86FA4, 0x2FA88A];
        var layer = new Layer(speed);
        for (var index = 0; index < count; index++)
        {
            var radius = 14 + 20 * At(index, 11);
            var (middle, level) = ((index + At(index, 12) / 2) * layer.Width / count, 45 + 85 * At(index, 13));
            var colour = colours[index % colours.Length];
            layer.Paint(middle - radius, level - radius, middle + radius, level + 1.4f * radius, Envelope, (x, y) =>
            {
                var side = Math.Clamp((x - middle) / Math.Max(1, Girth(y)), -1, 1);
                var gore = Step(0.5f + 2.5f * MathF.Sin(MathF.Asin(side) * 8));
                var shade = 0.88f - 0.25f * side - 0.12f * (y - level) / radius;
                return Vector3.Lerp(Colour(colour), Colour(0xF6EEDC), gore) * shade;
            });
            var (basket, half) = (level + 1.56f * radius, radius / 8);
            layer.Paint(middle - half, basket, middle + half, basket + 1.3f * half, (_, _) => 1, (_, _) => Colour(0x4A3520));

            float Envelope(int x, int y) => Girth(y) - MathF.Abs(x - middle);

            float Girth(int y) => (y - level) / radius is var down && down < 0.6f
                ? radius * MathF.Sqrt(Math.Max(0, 1 - down * down))
                : radius * (0.8f - 0.75f * (down - 0.6f));
        }

        return layer;
    }
}
