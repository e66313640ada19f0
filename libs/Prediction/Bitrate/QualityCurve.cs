namespace Framewatch.Prediction;

/// <summary>The mean SSIM of a clip that was encoded at a bit rate, in kbit/s.</summary>
public readonly record struct RatePoint(double Kbps, double Ssim);

/// <summary>
/// One clip's quality against its bit rate: SSIM = C1 ln(kbit/s) + C2, as in section III of Koumaras et al., "End-to-End
/// Prediction Model of Video Quality and Decodable Frame Rate for MPEG Broadcasting Services".
/// </summary>
/// <param name="Name">The clip.</param>
/// <param name="C1">The gain in SSIM for each factor of e in bit rate.</param>
/// <param name="C2">The SSIM at 1 kbit/s, were the curve to hold there.</param>
/// <param name="R2">The share of the measured points' variance that the curve explains.</param>
/// <param name="Decay">The same points' <see cref="DistortionCurve.Decay"/>.</param>
public sealed record QualityCurve(string Name, double C1, double C2, double? R2 = null, double? Decay = null)
{
    /// <summary>A flatter curve says nothing of the bit rate: 1000 times as much would gain under 0.0001.</summary>
    public const double LeastC1 = 0.00001;

    /// <summary>The least-squares curve; null if quality does not rise with the bit rate.</summary>
    public static QualityCurve? Fit(string name, IReadOnlyList<RatePoint> points) =>
        Line.Fit([.. points.Select(point => (Math.Log(point.Kbps), point.Ssim))]) is { Slope: >= LeastC1 and <= 1 } line
            ? new QualityCurve(name, line.Slope, line.Offset, line.R2, DistortionCurve.FitDecay(points))
            : null;

    /// <summary>The formula's value, which passes 1 at a high enough rate.</summary>
    public double SsimAt(double kbps) => (C1 * Math.Log(kbps)) + C2;

    public double KbpsFor(double ssim) => Math.Exp((ssim - C2) / C1);
}
