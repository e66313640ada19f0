using System.Numerics;
using Framewatch.Transport;
using static Framewatch.UnitTests.Transport.Packets;

namespace Framewatch.UnitTests.Transport;

public sealed class ImpairmentTests
{
    private static readonly byte[] Clean = Run(40_000);

    [Theory]
    [InlineData(1, 0)]
    [InlineData(2, 1)]
    [InlineData(3, 2)]
    [InlineData(4, 4)]
    [InlineData(5, 8)]
    [InlineData(6, 16)]
    public void A_level_clears_the_papers_number_of_bits_in_each_hundred_thousand(int level, int bits)
    {
        var damaged = Apply(new BitErrors(level, seed: 1), Clean).Bytes;

        var cleared = Clean.Zip(damaged, (before, after) => BitOperations.PopCount((uint)(before ^ after)))
            .Chunk(12_500).Select(window => window.Sum()).ToList();

        // A few of the chosen bits lie in headers, and are zero already.
        Assert.Equal(bits, cleared.Max());
        Assert.InRange(cleared.Average(), 0.97 * bits, bits);
        Assert.DoesNotContain(Clean.Zip(damaged), pair => (pair.Second & ~pair.First) != 0);
    }

    [Fact]
    public void Uniform_loss_drops_its_share_as_the_checks_confirm()
    {
        var (bytes, counts) = Apply(PacketLoss.Uniform(0.02, seed: 1), Clean);

        Assert.InRange(counts.DroppedPackets, 700, 900);
        Assert.Equal(counts.DroppedPackets, Count(bytes).LostPackets);
    }

    [Fact]
    public void Gilbert_Elliott_loss_has_its_rate_and_its_burst_length()
    {
        var (bytes, counts) = Apply(PacketLoss.GilbertElliott(0.1, meanBurst: 3, seed: 1), Clean);

        Assert.InRange(counts.DroppedPackets, 3600, 4400);
        Assert.InRange((double)counts.DroppedPackets / Count(bytes).ContinuityErrors, 2.8, 3.2);
    }

    [Theory]
    [InlineData(188)]
    [InlineData(192)]
    [InlineData(204)]
    public void Whole_datagrams_go_and_all_else_stays(int size)
    {
        byte[] input = [9, 9, .. Run(700, size), 0x47];

        var (bytes, counts) = Apply(PacketLoss.Uniform(0.2, seed: 4, packetsPerDatagram: 7), input);

        Assert.Equal(input, Apply(PacketLoss.Uniform(0, seed: 4), input).Bytes);
        Assert.True(counts.DroppedPackets > 0 && counts.DroppedPackets % 7 == 0);
        Assert.Equal(input.Length - counts.DroppedPackets * size, bytes.Length);
        Assert.Equal(0, Count(bytes).SyncByteErrors);
    }

    [Fact]
    public void The_seed_decides_the_damage()
    {
        Assert.Equal(Apply(new BitErrors(4, seed: 7), Clean).Bytes, Apply(new BitErrors(4, seed: 7), Clean).Bytes);
        Assert.NotEqual(Apply(new BitErrors(4, seed: 7), Clean).Bytes, Apply(new BitErrors(4, seed: 8), Clean).Bytes);
    }

    [Fact]
    public void Another_kind_of_file_is_refused_before_anything_is_written() => Assert.Throws<InvalidDataException>(
        () => new BitErrors(2, seed: 1).Apply(new MemoryStream(new byte[5000]), () => throw new InvalidOperationException()));

    private static (byte[] Bytes, ImpairmentCounts Counts) Apply(Impairment impairment, byte[] input)
    {
        using var output = new MemoryStream();
        var counts = impairment.Apply(new MemoryStream(input), () => output);
        return (output.ToArray(), counts);
    }
}
