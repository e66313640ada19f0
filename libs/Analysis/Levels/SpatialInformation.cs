using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>SI of ITU-T P.910 in its classic form, for each frame: the standard deviation of the Sobel magnitude.</summary>
internal sealed class SpatialInformation : Detector<DetailPass>
{
    private static readonly Metric Si =
        new("si", "Spatial information", "", "How much detail the picture has (ITU-T P.910).", 0, 150);

    public static DetectorInfo Info { get; } = new([Si], [], _ => new SpatialInformation());

    [MethodImpl(Kernel.Hot)]
    protected override void Measure(DetailPass pass, FrameWork work, FrameResult result)
    {
        long sum = 0, squares = 0;
        var cells = pass.Cells;
        foreach (var index in work.Region.ActiveCells)
        {
            sum += cells[index].Gradient;
            squares += cells[index].GradientSquares;
        }

        result[Si] = LevelTotals.DeviationOf(sum, squares, (double)work.Region.ActiveCells.Length * CellLevels.Samples);
    }
}
