namespace Framewatch.Testing;

/// <summary>What a script can wait for.</summary>
public enum Sight
{
    /// <summary>A picture that moves, even a broken one.</summary>
    Motion,

    /// <summary>A black screen, one of a single colour, or no signal.</summary>
    Black,

    /// <summary>A picture that moves and is not broken.</summary>
    Stable,

    /// <summary>A picture that stands still, such as a menu.</summary>
    Still,
}

public enum WaitOutcome
{
    Seen,
    Timeout,

    /// <summary>The rig missed frames in which it might have happened.</summary>
    Error,
}

/// <param name="For">What to wait for.</param>
/// <param name="TimeoutS">How long after the mark it may begin.</param>
/// <param name="HoldS">How long it must last; by default one frame of black, 0.2 s of motion, and else 1 s.</param>
/// <param name="AfterBreak">It counts only once the picture has stopped or broken, so that the old channel is not taken.</param>
public sealed record WaitRequest(Sight For, double TimeoutS = 10, double? HoldS = null, bool AfterBreak = false);

/// <summary>The time from a mark to the capture of the first frame that showed what was waited for.</summary>
public sealed record Timing(Sight For, WaitOutcome Outcome, string Detail, double? Seconds = null, long? Frame = null);

/// <summary>A moment that a script marked during a run, and what it then timed.</summary>
public sealed record RunMark(string Label, double AtS, IReadOnlyList<Timing> Timings);

public static class Waits
{
    internal const double StableHold = 1;

    private const double MotionHold = 0.2;

    /// <summary>How far past the mark frames may be needed.</summary>
    public static double Reach(WaitRequest request) => request.TimeoutS + HoldOf(request) + (2 * Screen.ShortestFreeze);

    /// <param name="recording">From the mark, as far as the channel is known; not past <see cref="Reach"/>.</param>
    /// <param name="profile">The channel's thresholds.</param>
    /// <param name="request">What is waited for.</param>
    /// <returns>Null if later frames must tell.</returns>
    public static Timing? Find(Recording recording, Profile profile, WaitRequest request)
    {
        var screen = new Screen(recording, profile);
        var moments = Enumerable.Range(0, recording.Frames)
            .Select(frame => (When: recording.Shown(frame), Frame: (int?)frame))
            .Concat(recording.Outages.Select(outage => (When: outage, Frame: (int?)null)))
            .OrderBy(moment => moment.When.FromS);

        // A freeze is known only when it has lasted, so the newest frames may yet turn out to be one.
        var settled = recording.Seconds - (request.For == Sight.Black ? 0 : Screen.ShortestFreeze);
        var armed = !request.AfterBreak;
        var held = 0.0;
        var name = request.For.ToString().ToLowerInvariant();
        (double At, long? Frame) start = default;
        foreach (var (when, frame) in moments.TakeWhile(moment => moment.When.FromS <= settled))
        {
            armed |= !Shows(Sight.Stable, screen, frame);
            start = held == 0 ? (when.FromS, frame is { } index ? recording.Number[index] : null) : start;
            held = armed && Shows(request.For, screen, frame) ? held + when.Seconds : 0;
            if (start.At > request.TimeoutS || recording.Gaps.Any(gap => gap.FromS < when.FromS))
            {
                break;
            }

            if (held > 0 && held >= HoldOf(request) - 1e-3)
            {
                return new Timing(
                    request.For, WaitOutcome.Seen, $"The picture showed '{name}' after {start.At:0.000} s.",
                    Math.Round(start.At, 4), start.Frame);
            }
        }

        return recording.Gaps.Any(gap => gap.FromS < request.TimeoutS + HoldOf(request))
            ? new Timing(
                request.For, WaitOutcome.Error, $"The rig missed frames {recording.Gaps[0].FromS:0.00} s after the mark.")
            : start.At > request.TimeoutS || recording.Seconds >= Reach(request)
                ? new Timing(
                    request.For, WaitOutcome.Timeout,
                    $"The picture did not show '{name}' within {Check.Amount(request.TimeoutS, "s")}.")
                : null;
    }

    private static double HoldOf(WaitRequest request) =>
        request.HoldS ?? request.For switch { Sight.Black => 0, Sight.Motion => MotionHold, _ => StableHold };

    /// <summary>With no frame, the source gave no signal.</summary>
    private static bool Shows(Sight sight, Screen screen, int? frame) => sight switch
    {
        _ when frame is null => sight == Sight.Black,
        Sight.Motion => !screen.IsStopped(frame.Value),
        Sight.Black => screen.IsBlank(frame.Value),
        Sight.Stable => screen.IsPlaying(frame.Value),
        _ => screen.IsStill(frame.Value),
    };
}
