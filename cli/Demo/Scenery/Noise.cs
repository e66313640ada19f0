using System.Runtime.CompilerServices;

namespace Framewatch.Cli;

/// <summary>Repeatable value noise, from 0 to 1, for clouds, rock and leaves.</summary>
internal static class Noise
{
    /// <summary>An unrelated value for each pair.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float At(int x, int y)
    {
        // An integer hash: multiplying by odd constants and xor-shifting mixes the bits, and the top 24 become the fraction.
        var hash = (uint)x * 0x9E3779B1 + (uint)y * 0x85EBCA77;
        hash = (hash ^ (hash >> 15)) * 0x2C1B3C6D;
        hash = (hash ^ (hash >> 12)) * 0x297A2D39;
        return (hash >> 8) / (float)(1 << 24);
    }

    /// <summary>Layers of detail, each half the size of the last. <paramref name="ridged"/> folds them into crests.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float Fractal(float x, float y, int octaves, bool ridged = false)
    {
        float sum = 0, total = 0, weight = 1;
        for (var octave = 0; octave < octaves; octave++, weight *= 0.52f)
        {
            var (column, row) = ((int)MathF.Floor(x), (int)MathF.Floor(y));
            var (across, down) = (Step(x - column), Step(y - row));
            var value = float.Lerp(
                float.Lerp(At(column, row), At(column + 1, row), across),
                float.Lerp(At(column, row + 1), At(column + 1, row + 1), across),
                down);
            sum += weight * (ridged ? 1 - MathF.Abs(2 * value - 1) : value);
            total += weight;
            // Each octave is rotated as well as scaled, so that the lattices do not line up.
            var nextX = 1.9f * x + 0.7f * y + 17;
            y = 1.9f * y - 0.7f * x + 31;
            x = nextX;
        }

        return sum / total;
    }

    /// <summary>Eases from 0 to 1 as its argument does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Step(float t)
    {
        t = Math.Clamp(t, 0, 1);
        return t * t * (3 - 2 * t);
    }
}
