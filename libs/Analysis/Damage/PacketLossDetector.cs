namespace Framewatch.Analysis;

/// <summary>
/// Packet loss as the length of all a picture's seams. The frame model decides whether they are damage at all, and the
/// value is held below a limit that rises with its certainty.
/// </summary>
internal sealed unsafe class PacketLossDetector : Detector<SeamPass>
{
    public const double Yellow = 10;
    public const double Red = 40;

    // The log-odds that a red value needs; a yellow one needs 0.
    private const double RedCertainty = 2.5;

    // The log-odds of a frame with next to no seams, which the model is not asked about.
    private const double Unlikely = -10;

    // Enough for real damage to count on a grid that is not tried, such as one with overscan.
    private const double OffGridWeight = 0.2;

    // On a smaller picture, one or two windows would be enough for an alarm.
    private const double NarrowestWidth = 1024;

    private static readonly Metric PacketLoss = new(
        "packet_loss", "Packet loss", "%",
        "The length of the seams that lost data left, in per cent of the picture's width. Several add up.", 0, 200);

    private readonly FrameFeatures features = new();
    private readonly Episode episode = new();

    public static DetectorInfo Info { get; } =
        new([PacketLoss], [DamageAlarms.Kind(PacketLoss, Yellow, Red)], _ => new PacketLossDetector());

    public override void Require(FrameWork work)
    {
        base.Require(work);
        work.Pass<ScenePass>();
    }

    public override void Keep(Snapshot state)
    {
        features.Keep(state);
        episode.Keep(state);
    }

    protected override void Measure(SeamPass pass, FrameWork work, FrameResult result)
    {
        if (!pass.Fits)
        {
            return;
        }

        if (!work.HasPrevious)
        {
            episode.Reset();
        }

        var picture = PictureFacts.Of(work, result.Duration);
        var rows = SeamRows.Of(pass.Seams, picture);
        var score = Score(rows, picture, work);

        // Damage that the model is sure of alarms, however short its seams.
        var length = Math.Max(Length(rows, picture), score >= 0 ? Yellow : 0);
        episode.Add(score, length, Yellow, result);

        // The limit passes the yellow threshold at even odds, and the red one at its own certainty.
        result[PacketLoss] = Math.Min(episode.Length, Yellow * Math.Pow(Red / Yellow, episode.Certainty / RedCertainty));
        if (result[PacketLoss] >= Yellow / 2)
        {
            Mark(pass.Seams, work, result);
            episode.CarryMap(result);
        }
    }

    /// <summary>The length of all seams in per cent of the width. Those on the best grid count in full.</summary>
    private static double Length(in SeamRows rows, in PictureFacts picture)
    {
        var all = rows.Unscaled.Convincing + rows.OffUnscaled.Convincing;
        var onGrid = Math.Max(rows.Unscaled.Convincing, rows.Scaled.Convincing);

        // The width of a 16:9 picture of this area, so that its shape does not matter.
        var width = Math.Max(NarrowestWidth, Math.Sqrt(picture.Width * picture.Height * 16.0 / 9));
        return (OffGridWeight * all + (1 - OffGridWeight) * onGrid) * Region.WindowWidth * 100 / width;
    }

    private static void Mark(ReadOnlySpan<Seam> seams, FrameWork work, FrameResult result)
    {
        // The model does not say on which side of a seam the damage lies.
        var reach = Math.Max(1, work.Height / DamageMap.Rows / 4);
        foreach (var seam in seams)
        {
            if (seam.Chance >= 0.5)
            {
                var left = seam.Window * Region.WindowWidth;
                DamageAlarms.Mark(result, work, left, seam.Y - reach, left + Region.WindowWidth, seam.Y + reach);
            }
        }
    }

    /// <summary>The log-odds that the frame is damaged.</summary>
    private double Score(in SeamRows rows, in PictureFacts picture, FrameWork work)
    {
        var inputs = stackalloc short[Network.Batch * FrameFeatures.Count];
        var scores = stackalloc int[Network.Batch];
        features.Next(rows, picture, new Span<short>(inputs, FrameFeatures.Count));
        if (!rows.AreWorthJudging)
        {
            return Unlikely;
        }

        DamageModels.Of(work).Frames.Evaluate(inputs, scores, work.Simd);
        return (double)scores[0] / Network.One;
    }
}
