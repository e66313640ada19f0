using Framewatch.Server.Pipeline;
using Framewatch.Server.Web;

namespace Framewatch.UnitTests.Server;

/// <summary>The window and the governor, on a simulated link with an endless queue and on simulated time.</summary>
public sealed class PreviewPacingTests
{
    [Theory]
    [InlineData(1, 16, 480, 2.0, 96, 240)]
    [InlineData(1, 1, 1280, 4.0, 480, 960)]
    [InlineData(0.4, 16, 480, 0.7, 96, 128)]
    [InlineData(10, 16, 480, 4.0, 320, 480)]
    [InlineData(1000, 16, 640, 24.0, 640, 640)]
    public void Previews_fill_the_link_and_keep_its_queue_short(
        double megabits, int tiles, int width, double leastRate, int narrowest, int widest)
    {
        var link = Simulate(_ => megabits, tiles, width, measureFrom: 15);
        Assert.InRange(link.LongestQueue, 0, 0.6);
        Assert.InRange(link.Rate, leastRate, 25.5);
        Assert.InRange(link.Width, narrowest, widest);
    }

    [Fact]
    public void Previews_shrink_when_the_link_does_and_grow_back_with_it()
    {
        Assert.InRange(Simulate(second => second < 10 ? 20 : 1, 16, 480, measureFrom: 30).LongestQueue, 0, 0.6);
        var recovered = Simulate(second => second < 10 ? 1 : 200, 16, 480, measureFrom: 25);
        Assert.Equal(480, recovered.Width);
        Assert.InRange(recovered.Rate, 24, 25.5);
    }

    private static (double LongestQueue, double Rate, int Width) Simulate(
        Func<double, double> megabits, int tiles, int width, double measureFrom)
    {
        const double Seconds = 45, RoundTrip = 0.15, ValueBytesPerSecond = 32_000;
        var (window, governor, wanted) = (new LinkWindow(), new SizeGovernor(), PreviewSize.StepFor(width));
        var acknowledgements = new Queue<(double At, uint Sequence)>();
        var shown = new int[tiles];
        var (busyUntil, longest, sent, turn) = (0.0, 0.0, 0, 0);
        for (var millisecond = 40; millisecond < Seconds * 1000; millisecond++)
        {
            var (now, clock, frame) = (millisecond / 1000.0, TimeSpan.FromMilliseconds(millisecond), millisecond / 40);
            var bytesPerSecond = megabits(now) * 125_000;
            busyUntil = Math.Max(busyUntil, now) + (ValueBytesPerSecond / 1000 / bytesPerSecond);
            while (acknowledgements.TryPeek(out var next) && next.At <= now)
            {
                window.Acknowledge(acknowledgements.Dequeue().Sequence, clock);
            }

            for (; shown[turn] < frame && window.HasRoom; turn = (turn + 1) % tiles)
            {
                var size = governor.SizeFor(wanted);
                var bytes = 400 + (size.Width * size.Width / (size.Lean ? 25 : 12));
                acknowledgements.Enqueue(((busyUntil += bytes / bytesPerSecond) + RoundTrip, window.NextSequence));
                window.Sent(bytes, clock);
                governor.Waiting(turn, wanted);
                governor.Sent();
                (shown[turn], sent) = (frame, sent + (now >= measureFrom ? 1 : 0));
            }

            Array.ForEach(
                [.. Enumerable.Range(0, tiles).Where(tile => shown[tile] < frame)], tile => governor.Waiting(tile, wanted));
            governor.Update(shown[turn] < frame, clock);
            longest = now >= measureFrom ? Math.Max(longest, busyUntil - now) : 0;
        }

        return (longest, sent / (Seconds - measureFrom) / tiles, governor.SizeFor(wanted).Width);
    }
}
