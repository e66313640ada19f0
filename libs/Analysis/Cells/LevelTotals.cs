using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary><see cref="CellLevels"/> added up over many cells. With no cells, every figure is NaN.</summary>
internal readonly record struct LevelTotals(long Samples, long Sum, long Squares, long PreviousSum, long ChangeSquares)
{
    public double Mean => (double)Sum / Samples;

    public double Deviation => DeviationOf(Sum, Squares, Samples);

    /// <summary>The standard deviation of the difference from the previous picture.</summary>
    public double ChangeDeviation => DeviationOf(Sum - PreviousSum, ChangeSquares, Samples);

    public static double DeviationOf(double sum, double squares, double count) =>
        Math.Sqrt(Math.Max(0, squares / count - sum / count * (sum / count)));

    [MethodImpl(Kernel.Hot)]
    public static LevelTotals Of(ReadOnlySpan<CellLevels> cells, ReadOnlySpan<int> chosen)
    {
        long sum = 0, squares = 0, previousSum = 0, changeSquares = 0;
        foreach (var index in chosen)
        {
            var cell = cells[index];
            sum += cell.Sum;
            squares += cell.Squares;
            previousSum += cell.PreviousSum;
            changeSquares += cell.ChangeSquares;
        }

        return new LevelTotals((long)chosen.Length * CellLevels.Samples, sum, squares, previousSum, changeSquares);
    }
}
