namespace Framewatch.Prediction;

/// <summary>The bit rate for one quality. A rate is null where the curve puts it beyond any encoder.</summary>
/// <param name="Ssim">The quality that is wanted.</param>
/// <param name="Kbps">By the nearest curve, as in the paper.</param>
/// <param name="RefinedKbps">By the <see cref="DistortionCurve"/> through the measured point.</param>
/// <param name="Extrapolated">The paper's rate lies outside those at which the set was measured.</param>
public sealed record RateTarget(double Ssim, double? Kbps, double? RefinedKbps, bool Extrapolated);

/// <summary>The bit rates that a clip needs, from one trial encoding.</summary>
/// <param name="Measured">The trial.</param>
/// <param name="Curve">The nearest curve.</param>
/// <param name="Distance">How far, in SSIM, that curve passes from the trial.</param>
/// <param name="Decay">That of the refined rates.</param>
/// <param name="CurvesFor">The encoding for which the prediction holds, in words.</param>
/// <param name="Targets">In the order asked.</param>
/// <param name="Warnings">Reasons to doubt it.</param>
public sealed record BitratePrediction(
    RatePoint Measured,
    QualityCurve Curve,
    double Distance,
    double Decay,
    string CurvesFor,
    IReadOnlyList<RateTarget> Targets,
    IReadOnlyList<string> Warnings)
{
    public const double LeastKbps = 1;
    public const double MostKbps = 1_000_000;
    public const int MostTargets = 50;

    /// <summary>Those of the paper's Table 3.</summary>
    public const string UsualTargets = "0.7,0.8,0.9";

    /// <exception cref="PredictionException">It is not a list of qualities.</exception>
    public static double[] ParseTargets(string text)
    {
        var targets = NumberList.Parse(
            text, $"the targets must be up to {MostTargets} values such as {UsualTargets}", 1, MostTargets);
        Array.ForEach(targets, target => CheckSsim("a target", target));
        return targets;
    }

    /// <exception cref="PredictionException">A value is out of range.</exception>
    public static BitratePrediction Make(CurveSet set, RatePoint measured, IEnumerable<double> targets)
    {
        PredictionException.Within("the bit rate, in kbit/s,", measured.Kbps, LeastKbps, MostKbps);
        CheckSsim("the measured SSIM", measured.Ssim);
        var curve = set.Nearest(measured);
        var refined = set.Through(measured);
        var distance = Math.Abs(curve.SsimAt(measured.Kbps) - measured.Ssim);
        RateTarget Target(double ssim)
        {
            var kbps = IfReachable(curve.KbpsFor(CheckSsim("a target", ssim)));
            return new RateTarget(ssim, kbps, IfReachable(refined.KbpsFor(ssim)), kbps is null || !set.Covers(kbps.Value));
        }

        return new BitratePrediction(
            measured, curve, distance, refined.Decay, $"{set.Encoding}", [.. targets.Select(Target)],
            [.. WarningsFor(set, measured, curve)]);
    }

    private static IEnumerable<string> WarningsFor(CurveSet set, RatePoint measured, QualityCurve curve)
    {
        if (curve.SsimAt(measured.Kbps) > 1 || !set.Covers(measured.Kbps))
        {
            yield return $"{measured.Kbps:0.#} kbit/s is outside the rates that these curves describe; "
                + "measure at a rate within them, or fit curves at your own size and rates.";
        }

        if (Math.Abs(Math.Log(curve.KbpsFor(measured.Ssim) / measured.Kbps)) > Math.Log(1.5))
        {
            yield return "No curve is close: at the measured quality the nearest is off by over a factor of 1.5 in bit rate. "
                + "Prefer the refined rates, or fit curves from clips like this one.";
        }
    }

    private static double? IfReachable(double kbps) => kbps is > 0 and <= MostKbps ? Math.Round(kbps, 2) : null;

    private static double CheckSsim(string what, double ssim) => ssim is > 0 and <= 1
        ? ssim
        : throw new PredictionException($"{what} must be above 0 and at most 1, with a decimal point as in 0.8, not {ssim}");
}
