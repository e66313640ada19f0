using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// Packet loss as the total length of the seams in a picture, each weighed by how sure the model is of it. Real seams
/// gather on the borders of one coding grid and the model's mistakes do not, so those on the best grid count in full.
/// </summary>
internal sealed class PacketLossDetector : Detector<SeamScan>
{
    // A seam runs across several windows. A row with less than this counts for less, since stray marks add up.
    private const double ConvincingWindows = 3;

    // Enough for real damage to raise its alarm on a grid that is not tried, such as one with overscan.
    private const double OffGridWeight = 0.2;

    // On a smaller picture, one or two windows would be enough for an alarm.
    private const double NarrowestWidth = 1024;

    private const double Yellow = 10;

    private static readonly Metric PacketLoss = new(
        "packet_loss", "Packet loss", "%",
        "The length of the seams that lost data left, in per cent of the picture's width. Several add up.", 0, 200);

    private readonly Episode episode = new(Yellow);

    public static DetectorInfo Info { get; } =
        new([PacketLoss], [DamageAlarms.Kind(PacketLoss, Yellow, red: 40)], _ => new PacketLossDetector());

    protected override void Measure(SeamScan scan, FrameWork work, FrameResult result)
    {
        if (!scan.Fits)
        {
            return;
        }

        var value = episode.Weigh(oldWeight => Length(scan, work, oldWeight), work, result);
        if (value >= Yellow / 2)
        {
            MarkSeams(scan, work, result);
        }

        result[PacketLoss] = episode.Fade(value, result);
    }

    [MethodImpl(Kernel.Hot)]
    private static double Length(SeamScan scan, FrameWork work, double oldWeight)
    {
        Span<CodingGrid> grids = stackalloc CodingGrid[CodingGrid.Most];
        grids = grids[..CodingGrid.ForRows(work.Height, work.Region.Bars, grids)];
        Span<double> onGrid = stackalloc double[grids.Length];
        var all = 0.0;
        var seams = scan.Possible;
        for (var next = 0; next < seams.Length;)
        {
            var (y, length) = (seams[next].Y, 0.0);
            while (next < seams.Length && seams[next].Y == y)
            {
                length += seams[next++].Weight(oldWeight);
            }

            length *= Math.Min(1, length / ConvincingWindows);
            all += length;
            for (var i = 0; length > 0 && i < grids.Length; i++)
            {
                onGrid[i] += grids[i].Holds(y, work.Picture.Fields) ? length : 0;
            }
        }

        // The width of a 16:9 picture of this area, so that its shape does not matter.
        var width = Math.Max(NarrowestWidth, Math.Sqrt(work.Width * work.Height * 16.0 / 9));
        onGrid.Sort();
        return (OffGridWeight * all + (1 - OffGridWeight) * onGrid[^1]) * Region.WindowWidth * 100 / width;
    }

    private static void MarkSeams(SeamScan scan, FrameWork work, FrameResult result)
    {
        // The model does not say on which side of a seam the damage lies.
        var reach = Math.Max(1, work.Height / DamageMap.Rows / 4);
        foreach (var seam in scan.Possible)
        {
            if (seam.Chance >= 0.3)
            {
                var left = seam.Window * Region.WindowWidth;
                DamageAlarms.Mark(result, work, left, seam.Y - reach, left + Region.WindowWidth, seam.Y + reach);
            }
        }
    }
}
