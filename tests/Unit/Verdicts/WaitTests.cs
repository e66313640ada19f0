using Framewatch.Analysis;
using Framewatch.Testing;

namespace Framewatch.UnitTests;

public sealed class WaitTests
{
    // The old channel plays on and freezes; then black, a broken start, and the new channel.
    private static readonly Show Zap = new() { Frozen = (0.4, 0.8), Black = (0.8, 2), Damage = [(2, 2.6, 4)] };

    [Theory]
    [InlineData(Sight.Black, false, 0.8)]
    [InlineData(Sight.Motion, false, 0)]
    [InlineData(Sight.Motion, true, 2)]
    [InlineData(Sight.Stable, true, 2.6)]
    public void A_change_of_channel_is_timed_to_the_frame(Sight sight, bool afterBreak, double seconds)
    {
        var timing = Find(Zap, new WaitRequest(sight, AfterBreak: afterBreak))!;

        Assert.Equal(
            (WaitOutcome.Seen, seconds, (long)Math.Round((seconds + 1) * 25)), (timing.Outcome, timing.Seconds, timing.Frame));
    }

    [Fact]
    public void A_menu_is_still_and_never_moves()
    {
        var startUp = new Show { Black = (-9, 3), Frozen = (3, 99) };

        Assert.Equal(3, Find(startUp, new WaitRequest(Sight.Still))!.Seconds);
        Assert.Equal(WaitOutcome.Timeout, Find(startUp, new WaitRequest(Sight.Motion, HoldS: 0))!.Outcome);
    }

    [Fact]
    public void It_waits_for_more_frames_and_gives_up_at_the_timeout()
    {
        Assert.Null(Find(Zap, new WaitRequest(Sight.Stable), known: 3));
        Assert.Equal(WaitOutcome.Timeout, Find(Zap, new WaitRequest(Sight.Stable, TimeoutS: 2.5))!.Outcome);
        Assert.Equal(WaitOutcome.Seen, Find(Zap, new WaitRequest(Sight.Stable, TimeoutS: 2.7))!.Outcome);
    }

    [Fact]
    public void A_gap_before_the_sight_is_an_error_and_one_after_it_is_not()
    {
        Assert.Equal(WaitOutcome.Error, Find(Zap with { Missed = (0.2, 0.3) }, new WaitRequest(Sight.Black))!.Outcome);
        Assert.Equal(WaitOutcome.Seen, Find(Zap with { Missed = (1, 1.5) }, new WaitRequest(Sight.Black))!.Outcome);
    }

    private static Timing? Find(Show show, WaitRequest request, double? known = null) =>
        Waits.Find(show.Record(seconds: known ?? Waits.Reach(request)), Profile.Default, request);
}
