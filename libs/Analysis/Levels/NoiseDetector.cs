using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// Noise from the flattest parts of the picture, as in Leszczuk et al., section 4.3. The response to [1, -2, 1] in both
/// axes is blind to slopes and to straight edges, and for Gaussian noise its mean magnitude is 4.79 standard deviations.
/// </summary>
internal sealed class NoiseDetector : Detector<DetailPass>
{
    private const double ResponsePerSigma = 4.787;
    private const double FlattestShare = 0.3;

    // The flattest cells are partly so by chance: on pure noise they average this much of the whole.
    private const double SelectionBias = 0.91;

    // Bins of an eighth of a level of mean response, which is at most 2040.
    private const int BinShift = 5;
    private const int Bins = 4096;

    private static readonly Metric Noise = new("noise", "Noise", "levels", "The standard deviation of the noise in luma.", 0, 15);

    private readonly int[] counts = new int[Bins];

    public static DetectorInfo Info { get; } = new(
        [Noise],
        [
            new(Noise.Name, "Noise", Origin.Capturing, new(4.5, 10))
            {
                ExplainedBy = ["black"],
                SceneRule = () => new LastingFaultRule(leastStep: 2),
            },
        ],
        _ => new NoiseDetector());

    public override void Require(FrameWork work)
    {
        base.Require(work);
        work.Pass<LevelPass>();
    }

    [MethodImpl(Kernel.Hot)]
    protected override void Measure(DetailPass pass, FrameWork work, FrameResult result)
    {
        var details = pass.Cells;
        var levels = work.Pass<LevelPass>().Cells;
        var cells = work.Region.ActiveCells;
        var counted = Count(details, levels, cells, leaveClipped: true);
        if (counted <= cells.Length / 4)
        {
            counted = Count(details, levels, cells, leaveClipped: false);
        }

        var wanted = (int)Math.Ceiling(counted * FlattestShare);
        long sum = 0;
        for (int bin = 0, left = wanted; left > 0; left -= counts[bin++])
        {
            sum += (long)Math.Min(left, counts[bin]) * bin << BinShift;
        }

        result[Noise] = sum / (wanted * CellLevels.Samples * ResponsePerSigma * SelectionBias);
    }

    [MethodImpl(Kernel.Hot)]
    private int Count(
        ReadOnlySpan<CellDetail> details, ReadOnlySpan<CellLevels> levels, ReadOnlySpan<int> cells, bool leaveClipped)
    {
        var (bins, counted) = (counts, 0);
        Array.Clear(bins);
        foreach (var index in cells)
        {
            // Noise is cut off near black and white, so a noisy cell there looks quieter than it is.
            var (response, sum) = (details[index].Laplacian, levels[index].Sum);
            var headroom = Branchless.Min(sum - 16 * CellLevels.Samples, 235 * CellLevels.Samples - sum);
            if (!leaveClipped || response < Branchless.Max(4 * CellLevels.Samples, 4 * headroom))
            {
                bins[Math.Min(Bins - 1, (response + (1 << BinShift) / 2) >> BinShift)]++;
                counted++;
            }
        }

        return counted;
    }
}
