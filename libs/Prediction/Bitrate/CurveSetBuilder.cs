namespace Framewatch.Prediction;

/// <summary>A clip's trial encodings, and the curve through them; null if its quality does not rise with the rate.</summary>
public sealed record FittedClip(string Name, IReadOnlyList<RatePoint> Points, QualityCurve? Curve);

/// <summary>Makes a set of curves from the trial encodings of several clips.</summary>
public sealed class CurveSetBuilder(CurveEncoding encoding)
{
    private readonly List<FittedClip> clips = [];

    public IReadOnlyList<FittedClip> Clips => clips;

    /// <summary>Fits one clip's curve. A name that is empty or taken gets the clip's number.</summary>
    public FittedClip Add(string name, IReadOnlyList<RatePoint> points)
    {
        if (name == "" || clips.Exists(clip => clip.Name == name))
        {
            name = $"{name} ({clips.Count + 1})".Trim();
        }

        clips.Add(new FittedClip(name, points, QualityCurve.Fit(name, points)));
        return clips[^1];
    }

    /// <summary>The clips that have a curve, and the range of rates that they reached.</summary>
    /// <exception cref="PredictionException">None has.</exception>
    public CurveSet Build()
    {
        var fitted = clips.FindAll(clip => clip.Curve is not null);
        if (fitted.Count == 0)
        {
            throw new PredictionException("no clip gave a curve; try other --rates, or clips with more detail and motion");
        }

        double[] rates = [.. fitted.SelectMany(clip => clip.Points).Select(point => point.Kbps)];
        return new CurveSet(
            encoding, [.. fitted.Select(clip => clip.Curve!)], Math.Max(1, Math.Floor(rates.Min())), Math.Ceiling(rates.Max()));
    }
}
