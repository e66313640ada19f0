namespace Framewatch.Benchmarks;

/// <summary>How well a measure follows the strength of a fault.</summary>
internal static class Trend
{
    /// <summary>How many values are above the one before.</summary>
    public static int Rises(IEnumerable<double> values) => values.Zip(values.Skip(1)).Count(pair => pair.Second > pair.First);

    /// <summary>Spearman's coefficient; equal values share their mean rank.</summary>
    public static double RankCorrelation(IReadOnlyList<(double X, double Y)> pairs)
    {
        var (x, y) = (CentredRanks([.. pairs.Select(pair => pair.X)]), CentredRanks([.. pairs.Select(pair => pair.Y)]));
        var spread = Math.Sqrt(x.Sum(rank => rank * rank) * y.Sum(rank => rank * rank));
        return spread == 0 ? 0 : x.Zip(y).Sum(pair => pair.First * pair.Second) / spread;
    }

    private static double[] CentredRanks(double[] values) =>
        [.. values.Select(value => values.Sum(other => value.CompareTo(other)) / 2.0)];
}
