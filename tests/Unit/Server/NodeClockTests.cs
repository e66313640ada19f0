using Framewatch.Protos;
using Framewatch.Server.Pipeline;

namespace Framewatch.UnitTests.Server;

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
        var server = new WrongClock { Now = 1_000_000 * Second };
        var clock = new NodeClock(server.Now + ((aheadSeconds - delaySeconds) * Second), server);
        var reading = clock.Welcome() + (aheadSeconds * Second);
        server.Now += delaySeconds * Second;
        clock.ObserveHeartbeat(reading);
        Assert.Equal(Wire.FromMicroseconds(reading + (correctionSeconds * Second)), clock.ToServer(reading));
    }

    [Fact]
    public void A_clock_that_is_set_back_while_it_sends_is_followed()
    {
        var server = new WrongClock { Now = 1_000_000 * Second };
        var clock = new NodeClock(server.Now, server);
        clock.ObserveHeartbeat(clock.Welcome());
        server.Now += Second;
        clock.ObserveHeartbeat(server.Now - (3600 * Second));
        Assert.Equal(server.GetUtcNow(), clock.ToServer(server.Now - (3600 * Second)));
    }

    [Fact]
    public void A_server_whose_own_clock_is_put_right_stops_correcting()
    {
        var server = new WrongClock { Now = 1_000_000 * Second, Error = -30 * Second };
        var clock = new NodeClock(server.Now, server);
        clock.Welcome();
        clock.ObserveHeartbeat(server.Now);
        Assert.True(clock.IsWrong);

        (server.Now, server.Error) = (server.Now + Second, 0);
        clock.ObserveHeartbeat(server.Now);

        Assert.Equal(server.GetUtcNow(), clock.ToServer(server.Now));
    }

    private sealed class WrongClock : TimeProvider
    {
        public long Now { get; set; }

        public long Error { get; set; }

        public override long TimestampFrequency => Second;

        public override long GetTimestamp() => Now;

        public override DateTimeOffset GetUtcNow() => Wire.FromMicroseconds(Now + Error);
    }
}
