namespace Framewatch.Prediction;

/// <summary>
/// Our refinement of the paper's curve: distortion, 1 - SSIM, falls as a power of the bit rate. Unlike a logarithm it
/// flattens out below 1, as measured curves do, and it passes through the trial itself.
/// </summary>
/// <param name="Trial">The measured point.</param>
/// <param name="Decay">The power. At 1, twice the rate halves the distortion.</param>
public sealed record DistortionCurve(RatePoint Trial, double Decay)
{
    /// <summary>For sets that state none, such as the paper's. It is the round figure for H.264 in docs/prediction.md.</summary>
    public const double UsualDecay = 1;

    public const double LeastDecay = 0.01;
    public const double MostDecay = 10;

    /// <summary>The least-squares power of a clip's points; null if they follow none.</summary>
    public static double? FitDecay(IEnumerable<RatePoint> points)
    {
        var logarithms = points.Where(point => point.Ssim < 1).Select(point => (Math.Log(point.Kbps), Math.Log(1 - point.Ssim)));
        return -Line.Fit([.. logarithms])?.Slope is >= LeastDecay and <= MostDecay and var decay ? decay : null;
    }

    public double SsimAt(double kbps) => 1 - ((1 - Trial.Ssim) * Math.Pow(kbps / Trial.Kbps, -Decay));

    public double KbpsFor(double ssim) => Trial.Kbps * Math.Pow((1 - Trial.Ssim) / (1 - ssim), 1 / Decay);
}
