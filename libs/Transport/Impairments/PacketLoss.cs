namespace Framewatch.Transport;

/// <summary>
/// Drops datagrams by the Gilbert-Elliott model: a good state that loses nothing and a bad one that loses everything.
/// Uniform loss is the case in which the next state does not depend on the last.
/// </summary>
public sealed class PacketLoss : Impairment
{
    private readonly SeededRandom random;
    private readonly double turnBad;
    private readonly double stayBad;
    private readonly int packetsPerDatagram;
    private long packets;
    private bool bad;

    private PacketLoss(double turnBad, double stayBad, long seed, int packetsPerDatagram)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(packetsPerDatagram, 1);
        if (turnBad is not (>= 0 and <= 1))
        {
            throw new ArgumentOutOfRangeException(nameof(turnBad), "No model has this loss rate.");
        }

        this.turnBad = turnBad;
        this.stayBad = stayBad;
        this.packetsPerDatagram = packetsPerDatagram;
        random = new SeededRandom(seed);
    }

    public static PacketLoss Uniform(double rate, long seed, int packetsPerDatagram = 1) =>
        new(rate, rate, seed, packetsPerDatagram);

    /// <summary>Loses the share <paramref name="rate"/> in runs of <paramref name="meanBurst"/> datagrams on average.</summary>
    public static PacketLoss GilbertElliott(double rate, double meanBurst, long seed, int packetsPerDatagram = 1)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(meanBurst, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(rate, MaxRate(meanBurst));
        return new PacketLoss(Math.Min(1, rate / (1 - rate) / meanBurst), 1 - 1 / meanBurst, seed, packetsPerDatagram);
    }

    /// <summary>At least one datagram arrives between two bursts, which bounds the rate.</summary>
    public static double MaxRate(double meanBurst) => meanBurst / (meanBurst + 1);

    private protected override Effect Impair(Span<byte> packet)
    {
        if (packets++ % packetsPerDatagram == 0)
        {
            bad = random.Next() < (bad ? stayBad : turnBad);
        }

        return bad ? Effect.Dropped : Effect.Kept;
    }
}
