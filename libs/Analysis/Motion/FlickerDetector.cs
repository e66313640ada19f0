namespace Framewatch.Analysis;

/// <summary>
/// The size of quick swings back and forth in the whole picture's brightness or colour. A cut is one swing, a camera
/// flash is two and a fade is slow, so the value is the fifth largest swing of the last second.
/// </summary>
internal sealed class FlickerDetector : Detector<LevelPass>
{
    private static readonly Metric Flicker = new(
        "flicker", "Flicker", "levels", "The size of quick swings back and forth in brightness or colour.", 0, 60);

    private Swings luma = new();
    private Swings blue = new();
    private Swings red = new();
    private (Tint Tint, (Bars Bars, int Cells) Area)? last;

    public static DetectorInfo Info { get; } = new(
        [Flicker],
        [
            new(Flicker.Name, "Flicker", Origin.Processing, new(6, 20) { YellowHold = TimeSpan.FromSeconds(0.5) })
            {
                SceneRule = () => new FlickerRule(),
            },
        ],
        _ => new FlickerDetector());

    public override void Require(FrameWork work)
    {
        base.Require(work);
        work.Pass<TintPass>();
    }

    public override void Keep(Snapshot state)
    {
        luma.Keep(state);
        blue.Keep(state);
        red.Keep(state);
        state.Keep(ref last);
    }

    protected override void Measure(LevelPass pass, FrameWork work, FrameResult result)
    {
        if (!work.HasPrevious || pass.Totals.Samples == 0)
        {
            luma = new();
            blue = new();
            red = new();
            last = null;
            return;
        }

        // Both sums cover the same cells, so bars that come and go in a dark scene add no swing.
        var change = (double)(pass.Totals.Sum - pass.Totals.PreviousSum) / pass.Totals.Samples;
        var before = last is { } known && known.Area == (work.Region.Bars, work.Region.ActiveCells.Length)
            ? known.Tint
            : work.Pass<TintPass>().OfPrevious();
        var now = work.Pass<TintPass>().Value;
        last = (now, (work.Region.Bars, work.Region.ActiveCells.Length));
        result[Flicker] = Math.Max(
            luma.Add(change, result.Time),
            Math.Max(blue.Add(now.U - before.U, result.Time), red.Add(now.V - before.V, result.Time)));
    }

    /// <summary>The recent runs of one signal in one direction.</summary>
    private sealed class Swings
    {
        private const int Needed = 5;

        // Smaller changes neither turn a swing nor keep it going.
        private const double Stillness = 0.5;

        // Bounds the list when a source's time stands still.
        private const int Most = 256;

        private static readonly TimeSpan Window = TimeSpan.FromSeconds(1);

        // Flicker is over when nothing has swung for this long.
        private static readonly TimeSpan Quiet = TimeSpan.FromSeconds(0.3);

        private readonly List<(double Size, TimeSpan End)> recent = [];

        public void Keep(Snapshot state) => state.Keep(recent);

        public double Add(double change, TimeSpan time)
        {
            while (recent.Count > 0 && (time - recent[0].End > Window || recent.Count == Most))
            {
                recent.RemoveAt(0);
            }

            if (Math.Abs(change) >= Stillness)
            {
                if (recent.Count > 0 && Math.Sign(recent[^1].Size) == Math.Sign(change))
                {
                    recent[^1] = (recent[^1].Size + change, time);
                }
                else
                {
                    recent.Add((change, time));
                }
            }

            if (recent.Count < Needed)
            {
                return 0;
            }

            Span<double> sizes = stackalloc double[recent.Count];
            var latest = 0.0;
            for (var i = 0; i < sizes.Length; i++)
            {
                sizes[i] = Math.Abs(recent[i].Size);
                latest = time - recent[i].End <= Quiet ? Math.Max(latest, sizes[i]) : latest;
            }

            sizes.Sort();
            return Math.Min(latest, sizes[^Needed]);
        }
    }
}
