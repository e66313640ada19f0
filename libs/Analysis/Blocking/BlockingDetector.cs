using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>Blocking (Leszczuk et al., section 4.5), with the grid found in the picture and not assumed to be 8x8.</summary>
internal sealed class BlockingDetector : Detector<BlockingPass>
{
    private const double Visible = 0.34;

    // A cell whose fine detail sums to less than this has been coded flat, or nearly.
    private const int FullDetail = 32;
    private const double LeastDetailedShare = 0.1;

    private static readonly Metric Blocking = new(
        "blocking", "Blocking", "levels", "The mean step on the coding grid, beyond the picture's own detail.", 0, 2);

    public static DetectorInfo Info { get; } = new(
        [Blocking],
        [
            new(Blocking.Name, "Blocking", Origin.Processing, new(Visible, 1))
            {
                ExplainedBy = ["black", "test_pattern"],
                SceneRule = () => new LastingFaultRule(leastStep: 0.4),
            },
        ],
        _ => new BlockingDetector());

    public override void Require(FrameWork work)
    {
        base.Require(work);
        work.Pass<DetailPass>();
    }

    // The coarsest coding merges blocks into flat patches with no steps left inside, so past the point where blocks
    // show, the mean is taken over only the part of the picture that still has detail.
    protected override void Measure(BlockingPass pass, FrameWork work, FrameResult result) =>
        result[Blocking] = pass.Value > Visible ? Visible + (pass.Value - Visible) / DetailedShare(work) : pass.Value;

    [MethodImpl(Kernel.Hot)]
    private static double DetailedShare(FrameWork work)
    {
        var cells = work.Pass<DetailPass>().Cells;
        var detail = 0;
        foreach (var index in work.Region.ActiveCells)
        {
            detail += Math.Min(cells[index].Laplacian, FullDetail);
        }

        return Math.Max(LeastDetailedShare, (double)detail / (FullDetail * work.Region.ActiveCells.Length));
    }
}
