using Framewatch.Transport;

namespace Framewatch.UnitTests.Transport;

/// <summary>
/// Nothing makes the parser throw, and what it allocates is bounded by its input. The benchmark shows the same for time.
/// </summary>
public sealed class FuzzTests
{
    public static TheoryData<string> Kinds => [.. HostileStreams.Kinds];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Hostile_bytes_are_survived_in_memory_that_grows_no_faster_than_they_do(string kind)
    {
        const int Packets = 4000;
        for (var seed = 0; seed < 3; seed++)
        {
            var (few, many) =
                (Allocated(HostileStreams.Make(kind, seed, Packets)), Allocated(HostileStreams.Make(kind, seed, 4 * Packets)));

            Assert.InRange(many, 0, 5 * few);
            Assert.InRange(many, 0, 100L * 4 * Packets * 188);
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Hostile_bytes_count_the_same_in_any_pieces(string kind)
    {
        var bytes = HostileStreams.Make(kind, seed: 9, packets: 2000);

        Assert.Equal(Packets.Count(bytes), Packets.Count(bytes.Chunk(101)));
    }

    [Fact]
    public void Hostile_datagrams_are_survived_and_give_no_more_than_came_in()
    {
        var (random, given, taken) = (new Random(1), 0L, 0L);
        var reader = new DatagramReader(bytes => given += bytes.Length);
        for (var count = 0; count < 200_000; count++)
        {
            var datagram = new byte[random.Next(60)];
            random.NextBytes(datagram);
            if (datagram.Length > 12 && random.Next(10) > 0)
            {
                (datagram[0], datagram[1]) = ((byte)(0x80 | datagram[0] & 0x31), 33);
                datagram[2] &= (byte)(count / 5000 % 2 == 0 ? 3 : 0xFF);
                datagram.AsSpan(8, 4).Clear();
            }

            reader.Add(datagram, TimeSpan.FromMilliseconds(count + random.Next(300)));
            taken += datagram.Length;
        }

        Assert.InRange(given, 1, taken);
    }

    private static long Allocated(byte[] bytes)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        var monitor = new TransportMonitor();
        monitor.Feed(bytes);
        monitor.Finish();
        Assert.InRange(monitor.Report().Counts.Packets, 0, bytes.Length / 188);
        _ = monitor.Programme(null);
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
