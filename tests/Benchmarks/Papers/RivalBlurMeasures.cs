namespace Framewatch.Benchmarks;

/// <summary>
/// The three measures that Lukić et al. compare CogACR with. They follow short descriptions of the methods, not their
/// authors' code, and the constants are ours. Each is turned so that more blur gives a higher value.
/// </summary>
internal static class RivalBlurMeasures
{
    /// <summary>
    /// Tong, Li, Zhang and Zhang, "Blur detection for digital images using wavelet transform": of the 16x16 tiles whose
    /// edge is a gradual step or a roof, the share that has lost its finest detail.
    /// </summary>
    public static double Tong(GreyPicture picture)
    {
        const float Edge = 35;
        var details = HaarDetails(picture, levels: 3);
        var (gradual, blurred) = (0, 0);
        foreach (var (x, y) in Tiles(picture.Side / 16))
        {
            var (fine, middle, coarse) =
                (Largest(details[0], x, y, 8), Largest(details[1], x, y, 4), Largest(details[2], x, y, 2));

            // Energy that rises with scale is a gradual step, and energy that peaks in the middle is a roof.
            if (Math.Max(middle, coarse) > Edge && middle > fine)
            {
                gradual++;
                blurred += fine < Edge ? 1 : 0;
            }
        }

        return gradual == 0 ? 1 : (double)blurred / gradual;
    }

    /// <summary>
    /// Hu and de Haan, "Low cost robust blur estimator": the radius of blur from two further blurs, as the median over
    /// the blocks that hold an edge.
    /// </summary>
    public static double Hu(GreyPicture picture)
    {
        const float A = 4, B = 7;

        // Away from edges the denominator is only rounding.
        const float Faint = 1;
        var (once, twice) = (picture.Blurred(A), picture.Blurred(B));
        var ratios = GreyPicture.From(
            picture.Side, (x, y) =>
                once[x, y] - twice[x, y] is var below && Math.Abs(below) > Faint ? (picture[x, y] - once[x, y]) / below : 0);
        var radii = Tiles(picture.Side / 8).Select(tile => Largest(ratios, tile.X, tile.Y, 8)).Where(ratio => ratio > 0)
            .Select(ratio => A * B / ((B - A) * ratio + B)).Order().ToList();
        return radii.Count == 0 ? A : radii[radii.Count / 2];
    }

    /// <summary>
    /// Lin, Zhang and Shi, "Estimating the amount of defocus through a wavelet transform approach": second-level detail over
    /// first-level detail, point by point at the strongest 3 % of the second level.
    /// </summary>
    public static double Lin(GreyPicture picture)
    {
        var details = HaarDetails(picture, levels: 2);
        return Tiles(details[1].Side)
            .OrderByDescending(point => details[1][point.X, point.Y])
            .Take(details[1].Side * details[1].Side * 3 / 100)
            .Average(point => details[1][point.X, point.Y] / Math.Max(1, Largest(details[0], point.X, point.Y, 2)));
    }

    /// <summary>For each level of the decimated, orthonormal Haar transform, the length of its three details.</summary>
    private static List<GreyPicture> HaarDetails(GreyPicture picture, int levels)
    {
        List<GreyPicture> details = [];
        while (details.Count < levels)
        {
            var source = picture;
            float Band(int x, int y, int across, int down) =>
                (source[2 * x, 2 * y] + across * source[2 * x + 1, 2 * y]
                    + down * (source[2 * x, 2 * y + 1] + across * source[2 * x + 1, 2 * y + 1])) / 2;
            details.Add(GreyPicture.From(
                source.Side / 2, (x, y) => float.Hypot(float.Hypot(Band(x, y, -1, 1), Band(x, y, 1, -1)), Band(x, y, -1, -1))));
            picture = GreyPicture.From(source.Side / 2, (x, y) => Band(x, y, 1, 1));
        }

        return details;
    }

    private static IEnumerable<(int X, int Y)> Tiles(int side) =>
        Enumerable.Range(0, side * side).Select(i => (i % side, i / side));

    private static float Largest(GreyPicture picture, int tileX, int tileY, int size)
    {
        var largest = 0f;
        for (var i = 0; i < size * size; i++)
        {
            largest = Math.Max(largest, picture[tileX * size + i % size, tileY * size + i / size]);
        }

        return largest;
    }
}
