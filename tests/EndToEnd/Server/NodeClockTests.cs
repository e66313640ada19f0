using Framewatch.Protos;
using Framewatch.Server;

namespace Framewatch.EndToEndTests;

public sealed class NodeClockTests
{
    private const long Second = 1_000_000;

    [Theory]
    [InlineData(0, 9, 0)]
    [InlineData(1, 0, 0)]
    [InlineData(-10, 0, 10)]
    [InlineData(10, 0, -10)]
    [InlineData(-86_400, 0, 86_400)]
    public void Only_a_clock_that_is_proved_wrong_is_corrected(long aheadSeconds, long delaySeconds, long correctionSeconds)
    {
        var server = new SetClock { Now = 1_000_000 * Second };
        var clock = new NodeClock(server.Now + ((aheadSeconds - delaySeconds) * Second), server);
        var reading = clock.Welcome() + (aheadSeconds * Second);
        server.Now += delaySeconds * Second;
        clock.ObserveHeartbeat(reading);
        Assert.Equal(Wire.FromMicroseconds(reading + (correctionSeconds * Second)), clock.ToServer(reading));
    }

    [Fact]
    public void A_clock_that_is_set_back_while_it_sends_is_followed()
    {
        var server = new SetClock { Now = 1_000_000 * Second };
        var clock = new NodeClock(server.Now, server);
        clock.ObserveHeartbeat(clock.Welcome());
        server.Now += Second;
        clock.ObserveHeartbeat(server.Now - (3600 * Second));
        Assert.Equal(server.GetUtcNow(), clock.ToServer(server.Now - (3600 * Second)));
    }

    private sealed class SetClock : TimeProvider
    {
        public long Now { get; set; }

        public override DateTimeOffset GetUtcNow() => Wire.FromMicroseconds(Now);
    }
}
