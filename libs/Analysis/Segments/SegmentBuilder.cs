namespace Framewatch.Analysis;

/// <summary>
/// Gathers one capture run's frames, in order, into segments. To resume a run, add its last segment's frames again.
/// </summary>
public sealed class SegmentBuilder
{
    private double? squares;
    private Health worst;

    /// <summary>The segment of the latest frame, as far as it has got; null before the first.</summary>
    public Segment? Current { get; private set; }

    /// <summary>Adds a frame, and returns the previous segment if this frame begins another.</summary>
    public Segment? Add(FrameResult result, Health health, PlmsLimits limits)
    {
        var first = Segment.FirstFrameOf(result.Number);
        Segment? ended = null;
        if (Current is { } last && last.FirstFrame != first)
        {
            ended = WithMissed(last, Segment.Length - last.Frames);
            Current = null;
            squares = null;
            worst = Health.Green;
        }

        // The paper's equation lacks the square that its text describes; this follows the text.
        if (result["plm"] is { } plm)
        {
            squares = (squares ?? 0) + (plm > limits.FrameThreshold ? plm * plm : 0);
        }

        worst = health > worst ? health : worst;
        var frames = (Current?.Frames ?? 0) + 1;
        var plms = squares is { } sum ? Math.Round(Math.Sqrt(sum), 2) : (double?)null;
        var semaphore = plms is null ? Health.Unknown
            : plms >= limits.Red ? Health.Red
            : plms >= limits.Yellow ? Health.Yellow
            : Health.Green;
        Current = WithMissed(new Segment(first, frames, 0, plms, semaphore, worst), (int)(result.Number - first) + 1 - frames);
        return ended;
    }

    internal void Keep(Snapshot state)
    {
        state.Keep(ref squares);
        state.Keep(ref worst);
        if (state.Exchange(Current is not null))
        {
            var old = Current ?? new Segment(0, 0, 0, null, default, default);
            var plms = old.Plms;
            state.Keep(ref plms);
            Current = new Segment(
                state.Exchange(old.FirstFrame), state.Exchange(old.Frames), state.Exchange(old.Missed), plms,
                state.Exchange(old.PlmsState),
                state.Exchange(old.State));
        }
    }

    private static Segment WithMissed(Segment segment, int missed) => missed <= 0 ? segment : segment with
    {
        Missed = missed,
        PlmsState = segment.PlmsState == Health.Green ? Health.Unknown : segment.PlmsState,
        State = segment.State == Health.Green ? Health.Unknown : segment.State,
    };
}
