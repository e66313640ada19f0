using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// How long the picture has stood still. Cell means are compared with the last frame that moved, not with the previous
/// one: noise averages out within a cell, and a slow fade or a quiet speaker adds up until it counts.
/// </summary>
internal sealed class FreezeDetector : Detector<LevelPass>
{
    // The shortest freeze that viewers notice (Leszczuk et al., section 4.6).
    private const double ShortestSeconds = 0.1;

    // A still that is coded again in each group of pictures moves cell means by up to two levels.
    private const double MovedLevels = 2.5;

    // A dim picture moves by less, so the limit falls with the contrast, but not into the noise.
    private const double MovedPerDeviation = 0.08;
    private const double FewestMovedLevels = 0.8;

    // Clocks, logos and tickers go on over a frozen picture. They keep to the rim, where much more must move.
    private const double Rim = 0.2;
    private const double MiddleShare = 0.002;
    private const double RimShare = 0.04;

    // A screen of one colour shows nothing that could move: that is a fault of contrast.
    private const double FlatDeviation = 1;

    private static readonly Metric Freeze =
        new("freeze", "Freeze", "s", "How long the picture has stood still, from 0.1 s on.", 0, 5);

    private int[] anchor = [];
    private TimeSpan still;

    public static DetectorInfo Info { get; } = new(
        [Freeze],
        [
            new(Freeze.Name, "Freeze", Origin.Transmission,
                new(ShortestSeconds, ShortestSeconds) { Clear = TimeSpan.FromSeconds(0.5) })
            {
                CountsSeconds = true,
                ExplainedBy = ["black", "test_pattern"],
                SceneRule = () => new FreezeRule(),
            },
        ],
        _ => new FreezeDetector());

    /// <summary>A frame that moved is its own anchor, so only that of a still needs saving.</summary>
    public override void Keep(Snapshot state)
    {
        state.Keep(ref still);
        if (still > TimeSpan.Zero)
        {
            state.Keep(ref anchor);
        }
    }

    protected override void Measure(LevelPass pass, FrameWork work, FrameResult result)
    {
        var cells = pass.Cells;
        var deviation = pass.Totals.Deviation;
        if (!work.HasPrevious || !(deviation >= FlatDeviation) || Moved(cells, work.Region, deviation))
        {
            Anchor(cells);
            still = TimeSpan.Zero;
        }
        else
        {
            still += result.Duration;
        }

        if (work.HasPrevious && deviation >= FlatDeviation)
        {
            result[Freeze] = still.TotalSeconds >= ShortestSeconds ? still.TotalSeconds : 0;
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void Anchor(ReadOnlySpan<CellLevels> cells)
    {
        Array.Resize(ref anchor, cells.Length);
        for (var i = 0; i < cells.Length; i++)
        {
            anchor[i] = cells[i].Sum;
        }
    }

    [MethodImpl(Kernel.Hot)]
    private bool Moved(ReadOnlySpan<CellLevels> cells, Region region, double deviation)
    {
        var limit = (int)(Math.Clamp(deviation * MovedPerDeviation, FewestMovedLevels, MovedLevels) * CellLevels.Samples);
        var active = region.ActiveCells;
        int rimColumns = (int)(region.Columns * Rim), rimRows = (int)(region.Rows * Rim);
        var moved = 0.0;
        foreach (var index in active)
        {
            if (Math.Abs(cells[index].Sum - anchor[index]) <= limit)
            {
                continue;
            }

            var (row, column) = Math.DivRem(index, region.Columns);
            var middle = Math.Min(row, region.Rows - 1 - row) >= rimRows
                && Math.Min(column, region.Columns - 1 - column) >= rimColumns;
            moved += middle ? 1 / MiddleShare : 1 / RimShare;
            if (moved >= active.Length)
            {
                return true;
            }
        }

        return false;
    }
}
