namespace Framewatch.Transport;

/// <summary>
/// A multiplex's own time, in ticks of 27 MHz: that of whichever PCR has got furthest. The checks then give the same
/// result for a file as on the network, and a busy probe cannot make a table seem late.
/// </summary>
internal sealed class StreamClock
{
    public const long Millisecond = 27_000;

    private long firstPacket = -1;
    private long lastPacket;
    private long timedUntil;
    private long sinceLastPcr;

    public long Now { get; private set; }

    /// <summary>The latest advance, which is how coarse <see cref="Now"/> is.</summary>
    public long Step { get; private set; }

    public TimeSpan Duration => TimeSpan.FromMilliseconds((double)Now / Millisecond);

    /// <summary>The mean between the first PCR and the last.</summary>
    public double? PacketsPerSecond => timedUntil > 0 ? (lastPacket - firstPacket) * 1000.0 * Millisecond / timedUntil : null;

    /// <summary>A PCR, in the multiplex's packet number <paramref name="packet"/>, says that it is this late.</summary>
    public void AdvanceToPcr(long time, long packet)
    {
        firstPacket = firstPacket < 0 ? packet : firstPacket;
        sinceLastPcr = 0;
        if (time > Now)
        {
            Step = time - Now;
            Now = time;
            timedUntil = time;
            lastPacket = packet;
        }
    }

    /// <summary>Packets have arrived for this long. After a second of them with no PCR, that moves the clock.</summary>
    public void AdvanceByArrival(TimeSpan elapsed)
    {
        var ticks = (long)(Math.Clamp(elapsed.TotalMilliseconds, 0, 200) * Millisecond);
        sinceLastPcr += ticks;
        Now += sinceLastPcr > 1000 * Millisecond ? ticks : 0;
    }
}
