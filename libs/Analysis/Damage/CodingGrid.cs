namespace Framewatch.Analysis;

/// <summary>
/// Where macroblock borders may lie along one axis of a picture. A box scales what it decodes, so each usual coded size
/// is tried, over the whole screen and over the part inside the bars. Lying on a grid only ever adds weight to damage.
/// </summary>
internal readonly record struct CodingGrid(double Start, double Period)
{
    /// <summary>The most grids that a picture can have.</summary>
    public const int Most = 14;

    private const int Macroblock = 16;

    // Grids finer than this would fit anything.
    private const double FinestPeriod = 10;
    private const double CoarsestPeriod = 100;

    private static readonly int[] CodedHeights = [360, 480, 540, 576, 720, 1080];

    /// <summary>The grids that rows may follow; returns how many were written.</summary>
    public static int ForRows(int height, Bars bars, Span<CodingGrid> grids)
    {
        var count = 0;
        var inside = height - bars.Top - bars.Bottom;
        for (var pass = 0; pass < (inside < height * 0.95 ? 2 : 1); pass++)
        {
            var (start, extent) = pass == 0 ? (0, height) : (bars.Top, inside);
            grids[count++] = new CodingGrid(start, Macroblock);
            foreach (var coded in CodedHeights)
            {
                var period = (double)Macroblock * extent / coded;
                if (coded != extent && period is >= FinestPeriod and <= CoarsestPeriod)
                {
                    grids[count++] = new CodingGrid(start, period);
                }
            }
        }

        return count;
    }

    public bool IsUnscaled => Period == Macroblock;

    /// <summary>How far a border may be seen from its place: a scaler spreads it over the neighbouring rows.</summary>
    public double Slack => IsUnscaled ? 0.25 : Math.Max(0.75, Period / Macroblock * 0.6);

    /// <summary>Whether a border lies on the grid. Between fields it shows on two rows.</summary>
    public bool Holds(double position, int fields = 1)
    {
        var offset = position - Start - (fields - 1) / 2.0;
        return Math.Abs(offset - Math.Round(offset / Period) * Period) <= Slack + (fields - 1) / 2.0;
    }
}
