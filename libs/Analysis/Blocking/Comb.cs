using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Framewatch.Analysis;

/// <summary>Finds a grid in the spectrum of a profile: a frequency whose harmonics stand out from the floor.</summary>
internal static unsafe class Comb
{
    private const int Harmonics = 4;

    // The best of many combs stands this far above the floor by chance. In a short profile it stands further, as a few of
    // the picture's own edges can line up.
    private const double Chance = 1.6;
    private const double ShortProfile = 300;

    /// <summary>The height of the comb that stands out most.</summary>
    /// <param name="spectrum">Magnitudes, up to half its length.</param>
    /// <param name="length">The positions in the profile.</param>
    /// <param name="step">The pixels that a step of the profile spans.</param>
    /// <param name="finest">The least that any step of this picture spans.</param>
    [MethodImpl(Kernel.Hot)]
    public static double Height(float[] spectrum, int length, int step, int finest)
    {
        fixed (float* magnitudes = spectrum)
        {
            var (size, floor) = (spectrum.Length, Floor(magnitudes, spectrum.Length / 2));
            var (best, height) = (0f, 0.0);
            var byChance = Chance * Math.Sqrt(Math.Max(1, ShortProfile / length)) * floor;

            // In quarters of a frequency, so that the fourth harmonic still meets its peak. Periods run from 3.5 to 17 steps.
            var (quarters, last) = (4 * size / (17 * Math.Min(step, 2 * finest)), 8 * size / (7 * step));
            for (var count = Harmonics; count > 0; count--)
            {
                // As many harmonics as lie below half the size.
                var (noise, end) = (2 * floor * count, Math.Min(last, 2 * size / count));

                // Each pass takes the four quarters of one frequency: "quarters | 3" is the last of them, and "at & 3" the lane.
                for (; quarters <= end; quarters = Math.Min((quarters | 3) + 1, end + 1))
                {
                    var sums = Sums(magnitudes, quarters >> 2, count);
                    if (!Vector128.GreaterThanAny(sums - Vector128.Create(noise), Vector128.Create(best)))
                    {
                        continue;
                    }

                    for (var at = quarters; at <= Math.Min(quarters | 3, end); at++)
                    {
                        if (sums[at & 3] - noise > best)
                        {
                            best = sums[at & 3] - noise;
                            height = (sums[at & 3] / count - byChance) * 4.0 * size / at;
                        }
                    }
                }
            }

            return height / length;
        }
    }

    /// <summary>For the four quarters from a frequency on: the sum of the magnitudes that are nearest to its harmonics.</summary>
    [MethodImpl(Kernel.Inline)]
    private static Vector128<float> Sums(float* magnitudes, nint frequency, int harmonics)
    {
        var sums = Vector128.Shuffle(Vector128.Load(magnitudes + frequency), Vector128.Create(0, 0, 1, 1));
        if (harmonics > 1)
        {
            sums += Vector128.Shuffle(Vector128.Load(magnitudes + 2 * frequency), Vector128.Create(0, 1, 1, 2));
        }

        if (harmonics > 2)
        {
            sums += Vector128.Shuffle(Vector128.Load(magnitudes + 3 * frequency), Vector128.Create(0, 1, 2, 2));
        }

        return harmonics > 3 ? sums + Vector128.Load(magnitudes + 4 * frequency) : sums;
    }

    /// <summary>The mean of every fourth magnitude, taken twice so that the peaks count little.</summary>
    [MethodImpl(Kernel.Inline)]
    private static float Floor(float* magnitudes, int count)
    {
        var mean = float.MaxValue / 2;
        for (var pass = 0; pass < 2; pass++)
        {
            // Four sums, as each addition waits for the one before.
            float a = 0, b = 0, c = 0, d = 0, limit = 1.5f * mean;
            for (var at = magnitudes + 1; at < magnitudes + count; at += 16)
            {
                a += float.MinNative(at[0], limit);
                b += float.MinNative(at[4], limit);
                c += float.MinNative(at[8], limit);
                d += float.MinNative(at[12], limit);
            }

            mean = (a + b + c + d) * 4 / count;
        }

        return mean;
    }
}
