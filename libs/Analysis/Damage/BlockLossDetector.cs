namespace Framewatch.Analysis;

/// <summary>
/// Block loss (Leszczuk et al., section 4.4): blocks of one colour where the picture should be. Graphics have flat boxes
/// too, so blocks count only when several of one height lie in the picture's texture, or several share a coding grid.
/// A <see cref="LostPart"/> counts by itself.
/// </summary>
internal sealed class BlockLossDetector : Detector<FlatBlockPass>
{
    private const int FewestBlocks = 3;

    private static readonly Metric BlockLoss = new(
        "block_loss", "Block loss", "%", "The share of the picture that is covered by flat or smeared, lost blocks.", 0, 3);

    private readonly LostPart lowerPart = new();

    public static DetectorInfo Info { get; } = new(
        [BlockLoss],
        [DamageAlarms.Kind(BlockLoss, yellow: 0.2, red: 0.6) with { SceneRule = () => new BlockLossRule() }],
        _ => new BlockLossDetector());

    public override void Require(FrameWork work)
    {
        base.Require(work);
        work.Pass<SeamPass>();
    }

    public override void Keep(Snapshot state) => lowerPart.Keep(state);

    protected override void Measure(FlatBlockPass pass, FrameWork work, FrameResult result)
    {
        if (Math.Min(work.Width, work.Height) < 4 * Region.CellSide)
        {
            return;
        }

        var lost = pass.Blocks.Count < FewestBlocks ? [] : Lost(pass.Blocks, work);
        if (lowerPart.Find(work.Pass<SeamPass>().Sites, work) is { } top)
        {
            var bars = work.Region.Bars;
            lost = [.. lost, new FlatBlock(bars.Left, top, work.Width - bars.Right, work.Height - bars.Bottom, InTexture: true)];
        }

        result[BlockLoss] = lost.Sum(block => block.Width * block.Height) * 100.0 / (work.Width * work.Height);
        foreach (var block in lost)
        {
            DamageAlarms.Mark(result, work, block.Left, block.Top, block.Right, block.Bottom);
        }
    }

    /// <summary>The largest group of blocks that one cause explains.</summary>
    private static FlatBlock[] Lost(IReadOnlyList<FlatBlock> blocks, FrameWork work)
    {
        FlatBlock[] lost = [];
        void Consider(IEnumerable<FlatBlock> group)
        {
            // Buttons stand in a row or a column, and lost blocks do not.
            FlatBlock[] members = [.. group];
            if (members.Length > lost.Length && members.DistinctBy(block => block.Top / 8).Count() >= FewestBlocks
                && members.DistinctBy(block => block.Left / 8).Count() >= FewestBlocks)
            {
                lost = members;
            }
        }

        foreach (var height in blocks.Where(block => block.InTexture).Select(block => block.Height).Distinct())
        {
            Consider(blocks.Where(block => block.InTexture && Math.Abs(block.Height - height) <= 1));
        }

        Span<CodingGrid> grids = stackalloc CodingGrid[CodingGrid.Most];
        foreach (var grid in grids[..CodingGrid.ForRows(work.Height, work.Region.Bars, grids)])
        {
            // A block on a plain background counts only if its sides are on the grid too, which needs an unscaled grid.
            var columns = grid with { Start = 0 };
            Consider(blocks.Where(block => grid.Holds(block.Top) && grid.Holds(block.Bottom)
                && (block.InTexture || (grid.IsUnscaled && columns.Holds(block.Left) && columns.Holds(block.Right)))));
        }

        return lost;
    }
}
