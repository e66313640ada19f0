namespace Framewatch.Analysis;

/// <summary>Reports what was found while the picture was prepared: its combing and its bars.</summary>
internal sealed class GeometryDetector : IDetector
{
    private static readonly Metric Interlacing = new(
        "interlacing", "Interlacing", "", "The share of the picture that shows the combing of woven fields.", 0, 0.5f);

    private static readonly Metric Letterbox =
        new("letterbox", "Letterbox", "", "The share of the height that is black bars.", 0, 0.5f);
    private static readonly Metric Pillarbox =
        new("pillarbox", "Pillarbox", "", "The share of the width that is black bars.", 0, 0.7f);

    public static DetectorInfo Info { get; } = new([Interlacing, Letterbox, Pillarbox], [], _ => new GeometryDetector());

    public void Require(FrameWork work)
    {
    }

    public void Measure(Frame frame, FrameWork work, Profile profile, FrameResult result)
    {
        var bars = work.Region.Bars;
        result[Interlacing] = work.Picture.Combing;
        result[Letterbox] = (double)(bars.Top + bars.Bottom) / work.Height;
        result[Pillarbox] = (double)(bars.Left + bars.Right) / work.Width;
    }
}
