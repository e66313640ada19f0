using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// Exposure after Leszczuk et al., section 4.2: the mean of the three darkest and the three brightest blocks. A night
/// scene has lamps and a snow scene has shadows, so both stay near the middle.
/// </summary>
internal sealed class ExposureDetector : Detector<LevelPass>
{
    private const int Blocks = 3;
    private const int PlainDeviation = 8;
    private const int PlainTint = 50;

    private static readonly Metric Exposure = new(
        "exposure", "Exposure", "levels",
        "The mean luma of the three darkest and three brightest blocks; 128 is balanced.", 0, 255);

    // The paper's limits are 78 and 178. Ordinary dim scenes fall below 78, so ours is lower.
    private static readonly AlarmRule Rule = new(174, 190) { YellowBelow = 58, RedBelow = 42, Hysteresis = 0.02 };

    public static DetectorInfo Info { get; } = new(
        [Exposure],
        [
            new(Exposure.Name, "Exposure", Origin.Capturing, Rule)
            {
                Direction = Direction.Outside,
                ExplainedBy = ["black", "test_pattern", "flicker"],
                SceneRule = () => new LastingFaultRule(leastStep: 25, graphicsExplain: true),
            },
        ],
        _ => new ExposureDetector());

    public override void Require(FrameWork work)
    {
        base.Require(work);
        work.Pass<TintPass>();
    }

    [MethodImpl(Kernel.Hot)]
    protected override void Measure(LevelPass pass, FrameWork work, FrameResult result)
    {
        // A blue "no signal" screen is dark, but no camera made it: that is a fault of contrast.
        if (pass.Totals.Deviation < PlainDeviation && work.Pass<TintPass>().Value.Strength > PlainTint)
        {
            return;
        }

        // The bright ones are negated, so that both lists keep their three lowest.
        Span<int> darkest = [int.MaxValue, int.MaxValue, int.MaxValue];
        Span<int> brightest = [int.MaxValue, int.MaxValue, int.MaxValue];
        var cells = pass.Cells;
        foreach (var index in work.Region.ActiveCells)
        {
            KeepLowest(darkest, cells[index].Sum);
            KeepLowest(brightest, -cells[index].Sum);
        }

        var (sum, count) = (0.0, Math.Min(Blocks, work.Region.ActiveCells.Length));
        for (var i = 0; i < count; i++)
        {
            sum += darkest[i] - brightest[i];
        }

        result[Exposure] = sum / (2 * count * CellLevels.Samples);
    }

    [MethodImpl(Kernel.Inline)]
    private static void KeepLowest(Span<int> sorted, int value)
    {
        if (value < sorted[2])
        {
            sorted[2] = Math.Max(value, sorted[1]);
            sorted[1] = Math.Clamp(value, sorted[0], sorted[1]);
            sorted[0] = Math.Min(value, sorted[0]);
        }
    }
}
