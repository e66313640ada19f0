using Framewatch.Node;
using Framewatch.Protos;

namespace Framewatch.UnitTests.Node;

public sealed class RoundRobinTests
{
    private readonly Clock clock = new();

    [Fact]
    public void Every_channel_gets_the_same_turns_and_no_more_than_a_group_at_once()
    {
        var visits = Run(channels: 200, group: 8, alarmed: 0);

        Assert.InRange(visits.Max(times => times.Count) - visits.Min(times => times.Count), 0, 1);
        Assert.All(visits, times => Assert.All(times, seconds => Assert.Equal(10, seconds)));
    }

    [Fact]
    public void A_channel_in_alarm_is_held_and_comes_back_sooner()
    {
        var visits = Run(channels: 200, group: 8, alarmed: 1);

        Assert.All(visits[0], seconds => Assert.Equal(40, seconds));
        Assert.InRange(visits[0].Count, 4 * visits[1].Count, int.MaxValue);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(8)]
    public void Many_alarms_starve_nobody(int group)
    {
        var (calm, stormy) = (Run(40, group, alarmed: 0), Run(40, group, alarmed: 20));

        Assert.InRange(stormy.Min(times => times.Count), calm.Min(times => times.Count) / 5, int.MaxValue);
    }

    [Fact]
    public void A_turn_lasts_while_nobody_waits_and_then_fills_its_segment()
    {
        var scheduler = new RoundRobinScheduler(new RoundRobinSettings { Group = 1 }, clock);
        using var turn = scheduler.Request(() => false);
        turn.IsOver(segmentIsFull: false);
        clock.Seconds += 100;
        Assert.False(turn.IsOver(segmentIsFull: true));

        using var next = scheduler.Request(() => false);

        Assert.Equal((false, true), (turn.IsOver(segmentIsFull: false), turn.IsOver(segmentIsFull: true)));
        clock.Seconds += 3;
        Assert.True(turn.IsOver(segmentIsFull: false));
    }

    [Fact]
    public void Reports_that_wait_for_hours_take_bounded_room_and_lose_no_count()
    {
        var queue = new ReportQueue();
        for (var second = 0; second < 5000; second++)
        {
            queue.Add(
                new TransportStatus { StartUtcUs = second, EndUtcUs = second + 1, Faults = 1, Counts = { ["packets"] = 3 } });
        }

        var sent = Enumerable.Range(0, 5000).Select(_ => queue.Take()).OfType<TransportStatus>().ToList();
        Assert.Equal(
            (300, 5000, 15_000), (sent.Count, sent.Sum(report => report.Faults), sent.Sum(report => report.Counts["packets"])));
        queue.Acknowledge(sent[9].EndUtcUs);
        queue.Rewind();
        Assert.Same(sent[10], queue.Take());
    }

    /// <summary>
    /// An hour, second by second. Gives the lengths of each channel's visits; the first few channels are in alarm.
    /// </summary>
    private List<int>[] Run(int channels, int group, int alarmed)
    {
        var scheduler = new RoundRobinScheduler(new RoundRobinSettings { Group = group }, clock);
        var turns = Enumerable.Range(0, channels).Select(channel => scheduler.Request(() => channel < alarmed)).ToArray();
        var visits = turns.Select(_ => new List<int>()).ToArray();
        for (var end = clock.Seconds + 3600; clock.Seconds < end; clock.Seconds++)
        {
            var playing = Enumerable.Range(0, channels).Where(channel => turns[channel].Granted.IsSet).ToList();
            Assert.Equal(group, playing.Count);
            foreach (var channel in playing.Where(channel => turns[channel].IsOver(segmentIsFull: true)))
            {
                visits[channel].Add((int)(clock.Seconds - turns[channel].Began!));
                turns[channel].Dispose();
                turns[channel] = scheduler.Request(() => channel < alarmed);
            }
        }

        return visits;
    }

    private sealed class Clock : TimeProvider
    {
        public long Seconds { get; set; }

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => Seconds;
    }
}
