namespace Framewatch.Prediction;

/// <summary>A straight line by least squares, and the share of its points' variance that it explains.</summary>
internal sealed record Line(double Slope, double Offset, double R2)
{
    /// <summary>An encoder that has run out of detail gives much the same rate, whatever it is offered.</summary>
    private const double LeastSpread = 0.01;

    /// <summary>Null if the points, whose x is the logarithm of a rate, are too close together.</summary>
    public static Line? Fit(IReadOnlyList<(double X, double Y)> points)
    {
        var (meanX, meanY) = (points.Sum(point => point.X) / points.Count, points.Sum(point => point.Y) / points.Count);
        double xx = 0, xy = 0, yy = 0;
        foreach (var point in points)
        {
            var (x, y) = (point.X - meanX, point.Y - meanY);
            xx = xx + (x * x);
            xy = xy + (x * y);
            yy = yy + (y * y);
        }

        return xx > LeastSpread ? new Line(xy / xx, meanY - (xy / xx * meanX), Math.Min(1, xy * xy / (xx * yy))) : null;
    }
}
