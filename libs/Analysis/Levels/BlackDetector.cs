using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// The share of the screen, bars included, that is flat and at one dark level. A night scene or an under-exposed one is
/// dark as well, but its cells differ from each other. The level is found, not assumed, since boxes often lift black.
/// </summary>
internal sealed class BlackDetector : Detector<LevelPass>
{
    private const int BrightestBlack = Bars.BrightestBlack;

    // An analogue input's noise.
    private const int MaxDeviation = 4;

    // A dark blue or green screen is not black.
    private const int MaxTint = 16;

    private static readonly Metric Black = new("black", "Black", "", "The share of the screen that is flat black.", 0, 1);

    public static DetectorInfo Info { get; } = new(
        [Black],
        [
            new(Black.Name, "Black screen", Origin.Transmission, new(0.95, 0.95) { Hysteresis = 0.01 })
            {
                ExplainedBy = ["flicker"],
                SceneRule = () => new BlackRule(),
            },
        ],
        _ => new BlackDetector());

    public override void Require(FrameWork work)
    {
        base.Require(work);
        work.Pass<TintPass>();
    }

    [MethodImpl(Kernel.Hot)]
    protected override void Measure(LevelPass pass, FrameWork work, FrameResult result)
    {
        Span<int> flatAt = stackalloc int[BrightestBlack + 2];
        var cells = pass.Cells;
        var unmasked = work.Region.Unmasked;
        for (var i = 0; i < cells.Length; i++)
        {
            var level = (cells[i].Sum + CellLevels.Samples / 2) / CellLevels.Samples;
            if (level <= BrightestBlack && unmasked[i] && cells[i].Spread <= MaxDeviation * MaxDeviation * CellLevels.Samples)
            {
                flatAt[level]++;
            }
        }

        var black = 0;
        for (var level = 1; level <= BrightestBlack; level++)
        {
            black = Math.Max(black, flatAt[level - 1] + flatAt[level] + flatAt[level + 1]);
        }

        var share = (double)black / unmasked.Count(true);
        result[Black] = share > 0.5 && work.Pass<TintPass>().Value.Strength > MaxTint ? 0 : share;
    }
}
