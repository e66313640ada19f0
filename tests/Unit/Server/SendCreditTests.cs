using Framewatch.Harness;
using Framewatch.Server.Pipeline;

namespace Framewatch.UnitTests.Server;

public sealed class SendCreditTests
{
    private const int Frame = 100_000;

    /// <summary>What 900 Mbit/s puts on a link in 50 ms.</summary>
    private const long LongLinkBytes = 900_000_000 / 8 / 20;

    [Fact]
    public void A_fast_channel_among_499_slow_ones_fills_a_long_link_within_five_round_trips()
    {
        var (pool, clock) = (new CreditPool(), new SetClock());
        var slow = Enumerable.Range(0, 499).Select(_ => new Sender(pool, clock)).ToList();
        var fast = new Sender(pool, clock);
        for (var trip = 0; trip < 40; trip++)
        {
            slow.ForEach(sender => sender.Send(10_000));
            Assert.True(fast.Send(long.MaxValue) >= LongLinkBytes || trip < 4, $"round trip {trip}");
            clock.Advance(0.05);
        }
    }

    [Fact]
    public void All_channels_together_stay_within_the_pool_and_give_it_back_when_they_rest_or_end()
    {
        var (pool, clock) = (new CreditPool(), new SetClock());
        var senders = Enumerable.Range(0, 500).Select(_ => new Sender(pool, clock)).ToList();
        for (var trip = 0; trip < 8; trip++)
        {
            Assert.All(senders, sender => Assert.InRange(sender.Send(long.MaxValue), 1, SendCredit.MostBytes + Frame));
            Assert.InRange(senders.Sum(sender => sender.Allowed), 0, (500L * SendCredit.LeastBytes) + CreditPool.Bytes);
        }

        senders[..250].ForEach(sender => sender.Credit.Dispose());
        for (var heartbeat = 0; heartbeat < 2; heartbeat++)
        {
            clock.Advance(1);
            senders[250..].ForEach(sender => sender.Send(1));
        }

        Assert.InRange(pool.Exchange(0, long.MaxValue), 0.9 * CreditPool.Bytes, CreditPool.Bytes);
    }

    private sealed class Sender(CreditPool pool, TimeProvider clock)
    {
        private long sent;
        private long until = SendCredit.LeastBytes;

        public SendCredit Credit { get; } = new(pool, clock);

        public long Allowed => until - sent;

        /// <summary>One round trip: sends what the credit allows, and only then hears of more.</summary>
        public long Send(long most)
        {
            var (first, known) = (sent, until);
            while (sent < known && sent - first < most)
            {
                var bytes = Math.Min(Frame, most);
                sent += bytes;
                until = Credit.Count(bytes)?.UntilBytes ?? until;
            }

            return sent - first;
        }
    }
}
