using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// How far edges rise within 1, 2, 4, 8 and 16 pixels, summed. The distance within which they rise by half hardly
/// depends on their height, and noise adds little to so large a step.
/// </summary>
internal sealed class EdgeRise
{
    private const int Distances = 5;
    private const int FewestEdges = 3;

    // Edges that rise by under ten levels, at the cuts' gain of four, are only the shading of an empty picture.
    private const int LowestRise = 10 * 4;

    // A Gaussian edge makes half its rise within about 1.25 sigma on this scale.
    private const double DistancePerSigma = 1.25;

    private readonly long[] rises = new long[Distances];
    private int edges;

    public void Clear()
    {
        Array.Clear(rises);
        edges = 0;
    }

    [MethodImpl(Kernel.Hot)]
    public unsafe void Add(short* cut)
    {
        edges++;
        var rise = 0;
        for (var scale = 0; scale < Distances; scale++)
        {
            var distance = 1 << scale;
            for (var start = -distance; start <= 0; start++)
            {
                rise = Branchless.Max(rise, Branchless.Abs(cut[start + distance] - cut[start]));
            }

            rises[scale] += rise;
        }
    }

    /// <summary>In pixels; null without edges.</summary>
    public double? Spread()
    {
        if (edges < FewestEdges || rises[^1] < LowestRise * edges)
        {
            return null;
        }

        var half = rises[^1] / 2.0;
        var scale = Array.FindIndex(rises, rise => rise >= half);
        var distance = scale == 0
            ? half / rises[0]
            : Math.Pow(2, scale - Math.Log(rises[scale] / half) / Math.Log((double)rises[scale] / rises[scale - 1]));
        return distance / DistancePerSigma;
    }
}
