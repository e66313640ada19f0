namespace Framewatch.Prediction;

/// <summary>How the clips of a set were encoded. Its curves hold for nothing else.</summary>
/// <param name="Codec">One of <see cref="Codecs"/>.</param>
/// <param name="Width">The picture's width.</param>
/// <param name="Height">The picture's height.</param>
/// <param name="FrameRate">Null if each clip kept its own.</param>
public sealed record CurveEncoding(string Codec, int Width, int Height, double? FrameRate = null)
{
    public const int LeastSide = 16;
    public const int MostSide = 4096;

    public static IReadOnlyList<string> Codecs { get; } = ["h264", "h264-baseline", "hevc", "mpeg2"];

    /// <summary>
    /// Five rates that double, over the range in which quality changes most: 50 to 800 kbit/s for H.264 at CIF. The
    /// need for bits grows with about the 0.75th power of the area.
    /// </summary>
    public double[] UsualRates()
    {
        var lowest = 50 * Math.Pow(Width * Height / (352.0 * 288), 0.75) * Codec switch { "mpeg2" => 4, "hevc" => 0.6, _ => 1 };
        return [.. Enumerable.Range(0, 5).Select(step => Math.Max(10, Math.Round(lowest)) * (1 << step))];
    }

    public override string ToString()
    {
        var codec = Codec switch { "h264" => "H.264", "h264-baseline" => "H.264 Baseline", "hevc" => "HEVC", _ => "MPEG-2" };
        var size = (Width, Height) == (352, 288) ? "CIF (352x288)" : $"{Width}x{Height}";
        return $"{codec} at {size}{(FrameRate is { } rate ? $", {rate} frames a second" : "")}";
    }
}

/// <summary>The paper's "reference set": curves of clips from still to busy, all encoded alike.</summary>
/// <param name="Encoding">How.</param>
/// <param name="Curves">At least one.</param>
/// <param name="FromKbps">The lowest rate that was tried, if that is known.</param>
/// <param name="ToKbps">The highest.</param>
public sealed record CurveSet(
    CurveEncoding Encoding, IReadOnlyList<QualityCurve> Curves, double? FromKbps = null, double? ToKbps = null)
{
    public const int MostCurves = 200;

    /// <summary>Table 1 of the paper.</summary>
    public static CurveSet Paper { get; } = new(
        new CurveEncoding("h264-baseline", 352, 288, 25),
        [
            new("Mobile", 0.1295, 0.1274, 0.9759),
            new("Imax", 0.0563, 0.6411, 0.9514),
            new("M.I. 3", 0.0668, 0.5747, 0.9191),
            new("Da Vinci Code", 0.0474, 0.6974, 0.8833),
            new("Warren", 0.0738, 0.5210, 0.9528),
            new("Nasa", 0.0950, 0.3892, 0.9595),
            new("BBC Africa", 0.1098, 0.2702, 0.9875),
            new("Superman", 0.0282, 0.8167, 0.8859),
        ]);

    /// <summary>The rates that were tried, or else those that are usual for the encoding.</summary>
    public (double From, double To) Rates() => (FromKbps ?? Encoding.UsualRates()[0], ToKbps ?? Encoding.UsualRates()[^1]);

    /// <summary>The geometric mean of <see cref="Rates"/>.</summary>
    public double MiddleRate() => Math.Sqrt(Rates().From * Rates().To);

    public bool Covers(double kbps) => Rates() is var (from, to) && kbps >= from && kbps <= to;

    /// <summary>The curve through a point that has the median decay of the set's clips.</summary>
    public DistortionCurve Through(RatePoint point)
    {
        double[] decays = [.. Curves.Select(curve => curve.Decay).OfType<double>().Order()];
        return new(point, decays is [] ? DistortionCurve.UsualDecay : decays[decays.Length / 2]);
    }

    /// <summary>The curve with the least "absolute difference value": the gap in SSIM at the point's rate.</summary>
    public QualityCurve Nearest(RatePoint point) => Curves.MinBy(curve => Math.Abs(curve.SsimAt(point.Kbps) - point.Ssim))!;
}
