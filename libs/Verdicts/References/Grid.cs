namespace Framewatch.Testing;

/// <summary>
/// A recording cut into cells of equal time, so that boxes with different frame rates can be laid side by side.
/// </summary>
internal sealed class Grid
{
    public const double Step = 0.04;

    private readonly int[] firstFrame;
    private readonly int[] lastFrame;
    private readonly bool[] absent;

    public Grid(Screen screen)
    {
        Screen = screen;
        var recording = screen.Recording;
        var outages = recording.Outages.ToList();
        var from = recording.Steady.Concat(outages.Select(outage => outage.FromS)).DefaultIfEmpty().Min();
        var to = recording.Steady.Concat(outages.Select(outage => outage.ToS)).DefaultIfEmpty().Max();

        // A source's time stamps can say anything, and must not decide how much memory is taken.
        var reach = 2 * (recording.Seconds + 120);
        from = Math.Clamp(from, -reach, reach);
        to = Math.Clamp(to, -reach, reach);

        // The first frame lies a quarter into its cell, so that at 25 or 50 a second none falls on a border.
        Origin = from - (Step / 4);
        Cells = (int)((to - Origin) / Step) + 1;
        firstFrame = new int[Cells];
        lastFrame = new int[Cells];
        absent = new bool[Cells];
        Array.Fill(firstFrame, -1);
        for (var frame = 0; frame < recording.Frames; frame++)
        {
            var first = CellAt(recording.Steady[frame]);
            var last = Math.Max(first, CellAt(recording.Steady[frame] + recording.Duration[frame] - Step));
            for (var cell = Math.Max(0, first); cell <= Math.Min(last, Cells - 1); cell++)
            {
                var follows = firstFrame[cell] >= 0 && lastFrame[cell] == frame - 1;
                firstFrame[cell] = follows ? firstFrame[cell] : frame;
                lastFrame[cell] = frame;
            }
        }

        foreach (var outage in outages)
        {
            for (var cell = Math.Max(0, CellAt(outage.FromS)); cell <= Math.Min(CellAt(outage.ToS), Cells - 1); cell++)
            {
                absent[cell] = firstFrame[cell] < 0;
            }
        }
    }

    public Screen Screen { get; }

    /// <summary>The steady time at which cell 0 begins.</summary>
    public double Origin { get; }

    public int Cells { get; }

    public static int CellsIn(double seconds) => (int)Math.Round(seconds / Step);

    /// <summary>Whether the cell has a frame, or the source is known to have given none.</summary>
    public bool IsKnown(int cell) => cell >= 0 && cell < Cells && (firstFrame[cell] >= 0 || absent[cell]);

    /// <summary>Negative where it has none.</summary>
    public int FrameAt(int cell) => cell >= 0 && cell < Cells ? firstFrame[cell] : -1;

    /// <summary>Black, frozen or without a signal.</summary>
    public bool IsStopped(int cell) => FrameAt(cell) is var frame and >= 0 ? Screen.IsStopped(frame) : IsKnown(cell);

    /// <summary>The cell by the server's clock.</summary>
    public Stretch When(int cell)
    {
        var time = FrameAt(cell) is var frame and >= 0 ? Screen.Recording.Time[frame] : Origin + (cell * Step);
        return new Stretch(time, time + Step);
    }

    /// <summary>The mean of each cell's frames; NaN where it has none.</summary>
    public float[] Resample(float[] values)
    {
        var cells = new float[Cells];
        for (var cell = 0; cell < Cells; cell++)
        {
            var sum = firstFrame[cell] < 0 ? float.NaN : 0;
            for (var frame = firstFrame[cell]; frame >= 0 && frame <= lastFrame[cell]; frame++)
            {
                sum += values[frame];
            }

            cells[cell] = sum / (lastFrame[cell] - firstFrame[cell] + 1);
        }

        return cells;
    }

    /// <summary>Which cells lie in one of the stretches.</summary>
    public bool[] During(IEnumerable<Stretch> stretches)
    {
        var sorted = Stretch.Join(stretches);
        var next = 0;
        var cells = new bool[Cells];
        for (var cell = 0; cell < Cells; cell++)
        {
            while (IsKnown(cell) && next < sorted.Count && sorted[next].ToS <= When(cell).FromS)
            {
                next++;
            }

            cells[cell] = IsKnown(cell) && next < sorted.Count && sorted[next].Overlaps(When(cell));
        }

        return cells;
    }

    private int CellAt(double time) => (int)Math.Floor((time - Origin) / Step);
}
