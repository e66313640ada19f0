using Framewatch.Media;

namespace Framewatch.UnitTests.Media;

public sealed class TrackClockTests
{
    [Theory]
    [InlineData("a pause is kept", new[] { 0, 40, 3000, 3040 }, new[] { 0, 40, 3000, 3040 })]
    [InlineData("a pause at the end is kept", new[] { 0, 40, 3000 }, new[] { 0, 40, 3000 })]
    [InlineData("one damaged stamp", new[] { 0, 40, 5000, 120 }, new[] { 0, 40, 80, 120 })]
    [InlineData("a splice backwards", new[] { 9000, 9040, 0, 40 }, new[] { 9000, 9040, 9080, 9120 })]
    [InlineData("a splice forwards", new[] { 0, 40, 60_000, 60_040 }, new[] { 0, 40, 80, 120 })]
    [InlineData("pictures out of order", new[] { 0, 80, 40, 120 }, new[] { 0, 80, 90, 120 })]
    [InlineData("no stamps", new[] { -1, -1, -1 }, new[] { 0, 40, 80 })]
    public void Time_never_goes_back(string story, int[] stamps, int[] expected)
    {
        var times = new List<int>();
        var clock =
            new TrackClock<int>(new Timeline(TimeSpan.FromSeconds(10)), (_, time) => times.Add((int)time.TotalMilliseconds));

        Array.ForEach(stamps, stamp =>
            clock.Add(0, stamp < 0 ? null : TimeSpan.FromMilliseconds(stamp), TimeSpan.FromMilliseconds(40)));
        clock.Flush();

        Assert.True(expected.SequenceEqual(times), $"{story}: {string.Join(' ', times)}");
    }
}
