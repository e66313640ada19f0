namespace Framewatch.Testing;

/// <summary>
/// Finds which cell of the reference shows the same moment as each cell of the box. It correlates how a few measures of the
/// content change. Changes are indifferent to level, and scaling them by their usual size makes them indifferent to gain and
/// to picture size. They are compressed to between -1 and 1, so that a burst of damage weighs no more than a cut.
/// </summary>
internal sealed class LineUp
{
    // A box can change its delay, as when it starts again after errors, so each piece of this length may have its own.
    private const double PieceSeconds = 8;
    private const int MostPiecesForFirstGuess = 8;

    // The mean correlation from which two recordings show the same stream, and what a piece needs to take a shift of its own.
    private const double Alike = 0.35;
    private const double Convincing = 0.6;
    private const double Better = 0.15;

    private const int FewestCells = 20;

    private static readonly string[] Content = ["exposure", "contrast", "si", "ti"];

    // In cells: the short one makes the peak sharp, and the long one survives a change of frame rate.
    private static readonly int[] Spans = [2, 5];

    private readonly float[][] box;
    private readonly float[][] reference;
    private readonly int[] shifts;

    private LineUp(Grid box, Grid reference, double maxDelay)
    {
        this.box = Signals(box);
        this.reference = Signals(reference);
        shifts = [.. Shifts(box, reference, maxDelay)];
    }

    /// <summary>What may be added to a cell of the box to get the reference's, the shortest delays first.</summary>
    public static IEnumerable<int> Shifts(Grid box, Grid reference, double maxDelay)
    {
        var (none, reach) = (Grid.CellsIn(box.Origin - reference.Origin), Grid.CellsIn(maxDelay) + 1);
        return Enumerable.Range(-reach, (2 * reach) + 1).OrderBy(Math.Abs).Select(delay => none + delay);
    }

    /// <summary>The shift of each cell of the box; null if the two do not show the same moving picture.</summary>
    public static int[]? Find(Grid box, Grid reference, double maxDelay)
    {
        var self = new LineUp(box, reference, maxDelay);
        var count = Math.Max(1, box.Cells / Grid.CellsIn(PieceSeconds));
        var pieces = Enumerable.Range(0, count)
            .Select(piece => (From: (int)((long)box.Cells * piece / count), To: (int)((long)box.Cells * (piece + 1) / count)))
            .ToList();
        var moving = pieces.FindAll(piece => self.Usable(piece) >= FewestCells);
        var sample = moving.Where((_, index) => index % (1 + (moving.Count / MostPiecesForFirstGuess)) == 0).ToList();
        var guesses = sample.Select(piece => self.Best([piece])).Append(self.Best(sample)).ToList();
        var (shift, likeness) = guesses[^1].Likeness >= Alike ? guesses[^1] : guesses.MaxBy(guess => guess.Likeness);
        if (likeness < (guesses[^1].Likeness >= Alike ? Alike : Convincing))
        {
            return null;
        }

        var found = new int[box.Cells];
        foreach (var piece in pieces)
        {
            var present = self.Likeness(piece, shift);
            if (present < 1 - Better && self.Best([piece]) is var own && own.Likeness >= Math.Max(Convincing, present + Better))
            {
                shift = own.Shift;
            }

            Array.Fill(found, shift, piece.From, piece.To - piece.From);
        }

        return found;
    }

    private static float[][] Signals(Grid grid) =>
    [
        .. Content.Select(metric => grid.Resample(grid.Screen.Recording.Column(metric)))
            .SelectMany(values => Spans.Select(span => Changes(grid, values, span))),
    ];

    private static float[] Changes(Grid grid, float[] values, int span)
    {
        var changes = new float[values.Length];
        for (var cell = 0; cell < changes.Length; cell++)
        {
            changes[cell] = cell > span ? Pair(cell) - Pair(cell - span) : float.NaN;
        }

        // Cells are added in pairs, since two boxes' frames may fall half a cell apart.
        float Pair(int cell) => grid.IsStopped(cell) || grid.IsStopped(cell - 1) ? float.NaN : values[cell] + values[cell - 1];

        float[] sizes = [.. changes.Select(Math.Abs).Where(size => size > 0).Order()];
        var usual = sizes.Length == 0 ? 1 : sizes[sizes.Length / 2];
        return Array.ConvertAll(changes, change => change / (Math.Abs(change) + (2 * usual)));
    }

    private int Usable((int From, int To) piece) =>
        box.Max(signal => signal[piece.From..piece.To].Count(change => !float.IsNaN(change)));

    /// <summary>
    /// A stream that is played in a loop fits at several delays. The shortest wins unless another is clearly better.
    /// </summary>
    private (int Shift, double Likeness) Best(List<(int From, int To)> pieces)
    {
        var scores = Array.ConvertAll(shifts, shift => pieces.Sum(piece => Likeness(piece, shift)) / Math.Max(1, pieces.Count));
        var best = 0;
        for (var index = 1; index < scores.Length; index++)
        {
            var near = Math.Abs(shifts[index] - shifts[best]) <= Spans[^1];
            best = scores[index] > scores[best] + (near ? 0 : 0.02) ? index : best;
        }

        return (shifts[best], scores[best]);
    }

    /// <summary>The signals' mean correlation, less what chance gives so few cells.</summary>
    private double Likeness((int From, int To) piece, int shift)
    {
        var (from, to) = (Math.Max(piece.From, -shift), Math.Min(piece.To, reference[0].Length - shift));
        var (total, signals) = (0.0, 0);
        for (var signal = 0; signal < box.Length; signal++)
        {
            var (ours, theirs) = (box[signal], reference[signal]);
            double count = 0, a = 0, b = 0, aa = 0, bb = 0, ab = 0;
            for (var cell = from; cell < to; cell++)
            {
                var (x, y) = (ours[cell], theirs[cell + shift]);
                if (!float.IsNaN(x + y))
                {
                    count = count + 1;
                    a = a + x;
                    b = b + y;
                    aa = aa + (x * x);
                    bb = bb + (y * y);
                    ab = ab + (x * y);
                }
            }

            if (count >= FewestCells && (aa - (a * a / count)) * (bb - (b * b / count)) is var spread and > 1e-9)
            {
                total += ((ab - (a * b / count)) / Math.Sqrt(spread)) - (1.5 / Math.Sqrt(count));
                signals++;
            }
        }

        return total / Math.Max(signals, Spans.Length * 2);
    }
}
