using Framewatch.Media;
using Framewatch.Node;
using Framewatch.Protos;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace Framewatch.UnitTests.Node;

public sealed class CaptureTimingTests
{
    private static readonly TimeSpan FrameTime = TimeSpan.FromMilliseconds(40);

    private readonly FakeTimeProvider clock = new();

    [Fact]
    public void A_file_keeps_to_its_schedule_and_catches_up_after_a_short_delay()
    {
        var pacer = new Pacer(clock);
        Assert.Equal(TimeSpan.Zero, pacer.DelayFor(100 * FrameTime));
        Assert.Equal(FrameTime, pacer.DelayFor(101 * FrameTime));

        clock.Advance(50 * FrameTime);

        Assert.Equal(TimeSpan.Zero, pacer.DelayFor(102 * FrameTime));
        Assert.Equal(FrameTime, pacer.DelayFor(151 * FrameTime));
    }

    [Fact]
    public void A_file_that_is_over_two_seconds_late_starts_a_new_schedule()
    {
        var pacer = new Pacer(clock);
        pacer.DelayFor(TimeSpan.Zero);

        clock.Advance(52 * FrameTime);

        Assert.Null(pacer.DelayFor(FrameTime));
        Assert.Equal(TimeSpan.Zero, pacer.DelayFor(2 * FrameTime));
        Assert.Equal(FrameTime, pacer.DelayFor(3 * FrameTime));
    }

    [Fact]
    public void Only_a_suspension_of_over_two_seconds_counts_and_it_counts_once()
    {
        using var suspensions = new SuspensionDetector(clock);
        Run(seconds: 60);
        clock.Advance(TimeSpan.FromSeconds(2));
        Assert.Equal(0, suspensions.Count());

        clock.Advance(TimeSpan.FromSeconds(6));
        Run(seconds: 5);

        Assert.Equal(1, suspensions.Count());
    }

    [Fact]
    public void A_stall_is_reported_once_and_dated_from_the_last_picture()
    {
        var outbox = new Outbox(1 << 20, clock);
        using var reader = MediaReader.Open(new MediaInput("lavfi:testsrc2=s=64x48"));
        using var watch = new SourceWatch("news", outbox, clock, NullLogger.Instance);
        var lastPicture = Wire.ToMicroseconds(clock.GetUtcNow());
        watch.PictureCame(FrameTime);
        watch.WatchReader(reader);
        Run(seconds: 1);
        Assert.Null(outbox.Take());

        Run(seconds: 10);

        var stalled = outbox.Take()!.Status;
        Assert.Equal((SourceState.Stalled, lastPicture), (stalled.State, stalled.SinceUtcUs));
        Assert.Null(outbox.Take());
        watch.PictureCame(FrameTime);
        Assert.Equal(SourceState.Reopened, outbox.Take()!.Status.State);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_source_is_not_blamed_for_the_nodes_own_pause(bool isReading)
    {
        var outbox = new Outbox(1 << 20, clock);
        using var reader = MediaReader.Open(new MediaInput("lavfi:testsrc2=s=64x48"));
        using var watch = new SourceWatch("news", outbox, clock, NullLogger.Instance);
        watch.PictureCame(FrameTime);
        watch.WatchReader(reader);
        if (isReading)
        {
            watch.ForgetLastPicture();
        }
        else
        {
            watch.WatchReader(null);
        }

        Run(seconds: 10);

        Assert.Null(outbox.Take());
    }

    [Fact]
    public void A_failure_lasts_from_its_first_report_whatever_its_later_details()
    {
        var outbox = new Outbox(1 << 20, clock);
        using var watch = new SourceWatch("news", outbox, clock, NullLogger.Instance);
        watch.Failed(new MediaException("busy", MediaProblem.Device));
        Run(seconds: 3);
        watch.Failed(new MediaException("unplugged", MediaProblem.Device));
        Run(seconds: 2);

        Assert.Equal(TimeSpan.FromSeconds(5), watch.StateLasted);
    }

    /// <summary>Lets time pass in steps, as it does for a process that is running.</summary>
    private void Run(int seconds)
    {
        for (var step = 0; step < seconds * 20; step++)
        {
            clock.Advance(TimeSpan.FromMilliseconds(50));
        }
    }
}
