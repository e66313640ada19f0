using Framewatch.Transport;
using static Framewatch.UnitTests.Transport.Packets;

namespace Framewatch.UnitTests.Transport;

public sealed class TransportMonitorTests
{
    [Theory]
    [InlineData(188)]
    [InlineData(192)]
    [InlineData(204)]
    public void Packets_are_found_after_junk_however_the_bytes_are_cut(int size)
    {
        byte[] bytes = [1, 0x47, 3, .. Run(400, size), 0x47, 1];

        Assert.All([1, 187, 1316, 100_000], piece =>
            Assert.Equal(new TransportCounts(size, 400, 0, 0, 0, 0, 0, 0), Count(bytes.Chunk(piece))));
    }

    [Fact]
    public void A_time_code_that_begins_like_a_packet_is_not_taken_for_one()
    {
        var bytes = Run(50, 192);
        for (var at = 0; at < bytes.Length; at += 192)
        {
            bytes[at] = 0x47;
        }

        Assert.Equal(new TransportCounts(192, 50, 0, 0, 0, 0, 0, 0), Count(bytes));
    }

    [Theory]
    [InlineData(new[] { 14, 15, 0, 1 }, 0, 0)]
    [InlineData(new[] { 0, 1, 9, 10 }, 1, 7)]
    [InlineData(new[] { 0, 1, 1, 2 }, 0, 0)]
    [InlineData(new[] { 0, 1, 1, 1, 2 }, 1, 0)]
    public void Continuity_follows_the_counter(int[] counters, int errors, int lost)
    {
        var counts = Count(counters.Select(counter => One(counter)));

        Assert.Equal((errors, lost), (counts.ContinuityErrors, counts.LostPackets));
    }

    [Fact]
    public void A_repeated_counter_on_other_bytes_is_fifteen_lost_packets()
    {
        var other = One(1);
        other[90] = 0;

        var counts = Count(One(0), One(1), other, One(2));

        Assert.Equal((15, 1, 1), (counts.LostPackets, counts.FalseDuplicates, counts.Faults));
        Assert.Equal(0, Count(One(0), One(1), One(1), One(2)).Faults);
    }

    [Fact]
    public void Null_packets_empty_packets_and_announced_jumps_are_no_errors()
    {
        var announced = One(9, flags: 0x30);
        (announced[4], announced[5]) = (1, 0x80);

        var counts =
            Count(One(0), One(5, pid: 0x1FFF), One(3, pid: 0x1FFF), One(7, fill: 0, flags: 0x20), One(1), announced, One(10));

        Assert.Equal((7, 0), (counts.Packets, counts.ContinuityErrors));
    }

    [Fact]
    public void Flagged_and_scrambled_packets_are_counted()
    {
        var counts = Count(One(0), One(5, pid: 0x8100), One(1, flags: 0x90), One(2, flags: 0xD0));

        Assert.Equal(new TransportCounts(188, 4, 0, 0, TransportErrors: 1, ScrambledPackets: 2, 0, 0), counts);
    }

    [Fact]
    public void One_bad_sync_byte_keeps_sync_and_a_slip_loses_and_regains_it()
    {
        var bytes = Run(40);
        bytes[10 * 188] = 0;

        var counts = Count(bytes[..(20 * 188)], new byte[77], bytes[(20 * 188)..]);

        Assert.Equal((39, 3, 1, 1), (counts.Packets, counts.SyncByteErrors, counts.SyncLosses, counts.LostPackets));
    }

    [Fact]
    public void Damaged_streams_count_the_same_in_any_pieces()
    {
        var random = new Random(3);
        for (var round = 0; round < 100; round++)
        {
            var bytes = Run(200, random.GetItems([188, 192, 204], 1)[0]).ToList();
            for (var wound = random.Next(60); wound > 0; wound--)
            {
                bytes.RemoveRange(random.Next(bytes.Count - 300), random.Next(2) * random.Next(300));
                bytes[random.Next(bytes.Count)] = (byte)(random.Next(2) == 0 ? 0x47 : random.Next(256));
            }

            Assert.Equal(Count(bytes.ToArray()), Count(bytes.Chunk(random.Next(1, 2000))));
        }
    }
}
