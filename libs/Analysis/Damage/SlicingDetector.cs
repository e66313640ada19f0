using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// Slicing (Leszczuk et al., section 4.7): a damaged stripe, seen by the seam that runs across most of the picture. It is a
/// kind of packet loss, and is never graded worse than that.
/// </summary>
internal sealed class SlicingDetector : Detector<SeamPass>
{
    private const double Yellow = 0.5;
    private const double Red = 0.8;

    // In fewer windows, a few chance marks would make a whole row.
    private const int FewestWindows = 8;

    private static readonly Metric Slicing = new(
        "slicing", "Slicing", "", "The share of the picture's width that the longest seam crosses.", 0, 1);

    public static DetectorInfo Info { get; } = new(
        [Slicing], [DamageAlarms.Kind(Slicing, Yellow, Red)], _ => new SlicingDetector())
    {
        Reads = ["packet_loss"],
    };

    protected override void Measure(SeamPass pass, FrameWork work, FrameResult result)
    {
        if (result["packet_loss"] is not { } loss)
        {
            return;
        }

        // The limit meets both of its thresholds where packet loss meets its own.
        var grade = Math.Log(loss / PacketLossDetector.Yellow, PacketLossDetector.Red / PacketLossDetector.Yellow);
        var windows = (work.Width - work.Region.Bars.Left - work.Region.Bars.Right) / Region.WindowWidth;
        result[Slicing] = Math.Min(Longest(pass.Seams, windows), Yellow * Math.Pow(Red / Yellow, grade));
    }

    [MethodImpl(Kernel.Hot)]
    private static double Longest(ReadOnlySpan<Seam> seams, int windows)
    {
        var longest = 0.0;
        for (var first = 0; first < seams.Length; first++)
        {
            if (first > 0 && seams[first].Y == seams[first - 1].Y)
            {
                continue;
            }

            // A scaled seam alternates between two rows, so a bit for each window keeps it from counting twice.
            var (length, counted) = (0.0, 0UL);
            for (var i = first; i < seams.Length && seams[i].Y <= seams[first].Y + 1; i++)
            {
                var chance = (counted >> seams[i].Window & 1) == 0 ? seams[i].Chance : 0;
                counted |= chance >= 0.5 ? 1UL << seams[i].Window : 0;
                length += chance;
            }

            longest = Math.Max(longest, length);
        }

        return Math.Min(1, longest / Math.Max(FewestWindows, windows));
    }
}
