using Framewatch.Transport;

namespace Framewatch.UnitTests.Transport;

public sealed class RtpTests
{
    private readonly List<int> given = [];
    private readonly DatagramReader reader;

    public RtpTests() => reader = new DatagramReader(bytes => given.Add(BitConverter.ToInt32(bytes[4..])));

    [Fact]
    public void Any_shuffle_with_loss_and_duplicates_comes_out_in_order_across_the_wrap()
    {
        var random = new Random(7);
        var kept = Enumerable.Range(60_000, 20_000).Where(number => number is 60_000 or 79_999 || random.Next(50) > 0).ToList();
        var twice = kept.Where(_ => random.Next(100) == 0).ToList();

        foreach (var (place, number) in kept.Concat(twice).Skip(1).OrderBy(number => number + random.Next(30)).Prepend(60_000)
            .Index())
        {
            reader.Add(Datagram(number), TimeSpan.FromMilliseconds(place));
        }

        reader.Flush();
        Assert.Equal(kept, given);
        Assert.Equal((20_000 - kept.Count, twice.Count), (reader.Rtp!.Lost, reader.Rtp.Discarded));
        Assert.InRange(reader.Rtp.Reordered, 5000, 20_000);
    }

    [Fact]
    public void A_hole_is_given_up_after_100_ms_and_what_comes_later_is_discarded()
    {
        Add((0, 0), (2, 10), (3, 100));
        Assert.Equal([0], given);

        Add((4, 120), (1, 130));

        Assert.Equal([0, 2, 3, 4], given);
        Assert.Equal((1, 1), (reader.Rtp!.Lost, reader.Rtp.Discarded));
    }

    [Fact]
    public void A_long_outage_is_counted_whole_but_a_new_sender_and_our_own_drops_are_no_loss()
    {
        Add((0, 0), (5000, 5000), (5001, 5200));
        reader.Add(Datagram(9000, sender: 2), TimeSpan.FromSeconds(6));
        reader.Excuse();
        reader.Add(Datagram(9100, sender: 2), TimeSpan.FromSeconds(7));

        Assert.Equal([0, 5000, 5001, 9000, 9100], given);
        Assert.Equal(4999, reader.Rtp!.Lost);
    }

    [Fact]
    public void Jitter_is_the_mean_change_in_transit_time()
    {
        Add([.. Enumerable.Range(0, 300).Select(number => (number, number + number % 2 * 0.4))]);

        Assert.Equal(0.4, reader.Rtp!.JitterMs, 3);
    }

    [Fact]
    public void Sources_extensions_and_padding_are_taken_off_and_bare_udp_is_left_alone()
    {
        List<byte[]> payloads = [];
        var packet = Packets.One(0);
        new DatagramReader(bytes => payloads.Add([.. bytes]))
            .Add([0xB1, 96, .. new byte[10], 1, 2, 3, 4, 0, 0, 0, 1, 9, 9, 9, 9, .. packet, 0, 0, 3], default);
        new DatagramReader(bytes => payloads.Add([.. bytes])).Add(packet, default);

        Assert.Equal([packet, packet], payloads);
    }

    /// <summary>Its time stamp is its number, in milliseconds.</summary>
    private static byte[] Datagram(int number, byte sender = 1) =>
    [
        0x80, 33, (byte)(number >> 8), (byte)number, .. BitConverter.GetBytes(number * 90).Reverse(), 0, 0, 0, sender,
        0x47, 0, 0, 0, .. BitConverter.GetBytes(number),
    ];

    private void Add(params (int Number, double Ms)[] datagrams) =>
        Array.ForEach(datagrams, datagram => reader.Add(Datagram(datagram.Number), TimeSpan.FromMilliseconds(datagram.Ms)));
}
