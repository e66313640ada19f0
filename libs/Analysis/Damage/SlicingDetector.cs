using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// Slicing (Leszczuk et al., section 4.7): a damaged stripe, seen by the seam that runs across most of the picture.
/// </summary>
internal sealed class SlicingDetector : Detector<SeamScan>
{
    private const double Yellow = 0.5;

    // In fewer windows, a few chance marks would make a whole row.
    private const int FewestWindows = 8;

    private static readonly Metric Slicing = new(
        "slicing", "Slicing", "", "The share of the picture's width that the longest seam crosses.", 0, 1);

    private readonly Episode episode = new(Yellow);

    public static DetectorInfo Info { get; } =
        new([Slicing], [DamageAlarms.Kind(Slicing, Yellow, red: 0.8)], _ => new SlicingDetector());

    protected override void Measure(SeamScan scan, FrameWork work, FrameResult result)
    {
        if (!scan.Fits)
        {
            return;
        }

        var value = episode.Weigh(oldWeight => Longest(scan, work, oldWeight, null), work, result);
        if (value >= Yellow)
        {
            Longest(scan, work, 1, result);
        }

        result[Slicing] = episode.Fade(value, result);
    }

    /// <summary>
    /// The longest seam's share of the width. Given a result, it marks every seam that is long enough to alarm.
    /// </summary>
    [MethodImpl(Kernel.Hot)]
    private static double Longest(SeamScan scan, FrameWork work, double oldWeight, FrameResult? result)
    {
        var bars = work.Region.Bars;
        var windows = Math.Max(FewestWindows, (work.Width - bars.Left - bars.Right) / Region.WindowWidth);
        var seams = scan.Possible;
        var longest = 0.0;
        for (var first = 0; first < seams.Length; first++)
        {
            if (first > 0 && seams[first].Y == seams[first - 1].Y)
            {
                continue;
            }

            // A scaled seam wavers between two rows; a window counts once.
            var (length, counted) = (0.0, 0UL);
            for (var i = first; i < seams.Length && seams[i].Y <= seams[first].Y + 1; i++)
            {
                var chance = (counted >> seams[i].Window & 1) == 0 ? seams[i].Weight(oldWeight) : 0;
                counted |= chance >= 0.5 ? 1UL << seams[i].Window : 0;
                length += chance;
            }

            longest = Math.Max(longest, Math.Min(1, length / windows));
            if (result is not null && length >= Yellow * windows)
            {
                DamageAlarms.Mark(result, work, bars.Left, seams[first].Y - 1, work.Width - bars.Right, seams[first].Y + 1);
            }
        }

        return longest;
    }
}
