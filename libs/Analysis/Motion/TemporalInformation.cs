using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// How a picture differs from the one before: TI of ITU-T P.910 in its classic form, and whether it is a repeat.
/// </summary>
internal sealed class TemporalInformation : Detector<LevelPass>
{
    // A repeat that was coded again, or came through an analogue input, differs a little in every cell. Anything
    // that really moves changes some cell by more, or shifts the whole picture's level.
    private const double RepeatRms = 1.5;
    private const double RepeatShift = 0.1;

    private static readonly Metric Repeated =
        new("repeated", "Repeated", "", "1 if the picture is the previous one again, else 0.", 0, 1);
    private static readonly Metric Ti =
        new("ti", "Temporal information", "", "How much the picture changed (ITU-T P.910).", 0, 60);

    public static DetectorInfo Info { get; } = new([Repeated, Ti], [], _ => new TemporalInformation());

    [MethodImpl(Kernel.Hot)]
    protected override void Measure(LevelPass pass, FrameWork work, FrameResult result)
    {
        var totals = pass.Totals;
        if (!work.HasPrevious || totals.Samples == 0)
        {
            return;
        }

        var repeated = Math.Abs(totals.Sum - totals.PreviousSum) <= RepeatShift * totals.Samples;
        var cells = pass.Cells;
        var active = work.Region.ActiveCells;
        for (var i = 0; repeated && i < active.Length; i++)
        {
            repeated = cells[active[i]].ChangeSquares <= RepeatRms * RepeatRms * CellLevels.Samples;
        }

        result[Repeated] = repeated ? 1 : 0;
        result[Ti] = totals.ChangeDeviation;
    }
}
