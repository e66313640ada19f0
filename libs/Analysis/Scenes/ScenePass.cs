using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// Works out a frame's <see cref="SceneCues"/> from the sums of its cells. Cells are pooled into about 32 blocks across,
/// so that the same scene gives the same cues at any size.
/// </summary>
internal sealed unsafe class ScenePass(FrameWork work) : Pass(work), IPass<ScenePass>
{
    private const int BlocksAcross = 32;

    // A cell's change, as a root mean square in levels. Coding a still again changes it by less.
    private const int MovingLevels = 3;

    // A cell's standard deviation, in levels.
    private const int FlatLevels = 1;

    // A logo has fewer cells than this, and a line of text has more.
    private const double StrongestShare = 0.01;
    private const int SobelGain = 4;

    // Added to the blocks' variances, so that two empty pictures are alike whatever their noise.
    private const double NoiseVariance = 0.25;

    private readonly LevelPass levels = work.Pass<LevelPass>();
    private readonly DetailPass details = work.Pass<DetailPass>();
    private readonly int side = Math.Max(1, (work.Region.Columns + BlocksAcross / 2) / BlocksAcross);
    private readonly ushort* steepest = work.Buffers.Add<ushort>(work.Region.Columns * work.Region.Rows);

    /// <summary>Those that need no earlier frame but the previous one.</summary>
    public SceneCues Cues { get; private set; }

    public static ScenePass Create(FrameWork work) => new(work);

    public override void Finish() => Cues = Work.Region.ActiveCells.IsEmpty ? default : WithCells(OfBlocks());

    [MethodImpl(Kernel.Hot)]
    private SceneCues OfBlocks()
    {
        var region = Work.Region;
        var cells = levels.Cells;
        var active = region.Active;
        double blocks = 0, now = 0, before = 0, nowSquares = 0, beforeSquares = 0, products = 0, changes = 0;
        for (var top = 0; top < region.Rows; top += side)
        {
            for (var left = 0; left < region.Columns; left += side)
            {
                int sum = 0, previousSum = 0, count = 0;
                for (var row = top; row < Math.Min(top + side, region.Rows); row++)
                {
                    var first = row * region.Columns;
                    for (var cell = first + left; cell < first + Math.Min(left + side, region.Columns); cell++)
                    {
                        if (active[cell])
                        {
                            sum += cells[cell].Sum;
                            previousSum += cells[cell].PreviousSum;
                            count += CellLevels.Samples;
                        }
                    }
                }

                if (count > 0)
                {
                    double level = (double)sum / count, previous = (double)previousSum / count;
                    blocks++;
                    now += level;
                    before += previous;
                    nowSquares += level * level;
                    beforeSquares += previous * previous;
                    products += level * previous;
                    changes += Math.Abs(level - previous);
                }
            }
        }

        double Covariance(double sumOfProducts, double a, double b) => (sumOfProducts - a * b / blocks) / blocks + NoiseVariance;
        var variances = Covariance(nowSquares, now, now) * Covariance(beforeSquares, before, before);
        return new SceneCues
        {
            Level = (float)(now / blocks),
            LevelChange = (float)((now - before) / blocks),
            Spread = (float)LevelTotals.DeviationOf(now, nowSquares, blocks),
            Motion = (float)(changes / blocks),
            Likeness = (float)(Covariance(products, now, before) / Math.Sqrt(variances)),
        };
    }

    [MethodImpl(Kernel.Hot)]
    private SceneCues WithCells(SceneCues cues)
    {
        var active = Work.Region.ActiveCells;
        var cells = levels.Cells;
        var edges = details.Cells;
        Span<int> flatAt = stackalloc int[byte.MaxValue + 1];
        var moving = 0;
        for (var i = 0; i < active.Length; i++)
        {
            var cell = cells[active[i]];
            moving += cell.ChangeSquares > MovingLevels * MovingLevels * CellLevels.Samples ? 1 : 0;
            flatAt[cell.Sum / CellLevels.Samples] += cell.Spread <= FlatLevels * FlatLevels * CellLevels.Samples ? 1 : 0;
            steepest[i] = (ushort)Branchless.Max(edges[active[i]].SteepestX, edges[active[i]].SteepestY);
        }

        var ground = 0;
        for (var level = 1; level < byte.MaxValue; level++)
        {
            ground = Math.Max(ground, flatAt[level - 1] + flatAt[level] + flatAt[level + 1]);
        }

        var strongest = (int)Math.Ceiling(active.Length * StrongestShare);
        return cues with
        {
            MovingShare = (float)moving / active.Length,
            GroundShare = (float)ground / active.Length,
            BarShare = 1 - (float)active.Length / cells.Length,
            EdgeHeight = (float)Histogram.LeastOfLargest(steepest, active.Length, strongest, Work.Simd) / SobelGain,
        };
    }
}
