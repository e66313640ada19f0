namespace Framewatch.Transport;

/// <summary>What the checks remember of one PID.</summary>
internal sealed class PidState(int pid)
{
    /// <summary>A bit error can mark a packet or two as scrambled.</summary>
    private const int ScrambledAfter = 8;

    public Tallies Tallies;
    public PidPackets Packets;
    public ContinuityCheck Continuity;
    public Deadline Presence;

    public int Pid => pid;

    public PidKind Kind { get; set; }

    public string Content { get; set; } = "";

    /// <summary>Sound such as audio description, which may rightly pause for minutes.</summary>
    public bool MayPause { get; set; }

    /// <summary>When the last time stamp came, by the multiplex's clock.</summary>
    public long? LastPts { get; set; }

    public PcrCheck? Pcr { get; set; }

    public SectionReader? Sections { get; set; }

    public GopMeter? Gop { get; set; }

    /// <summary>The count of packets when the last run of scrambled ones was seen.</summary>
    public long? LastScrambled { get; private set; }

    /// <summary>Some scramblers leave the start of each picture in the clear, so a few clear packets do not end it.</summary>
    public bool IsScrambled => Packets.Clear + Packets.Scrambled - LastScrambled < 4 * ScrambledAfter;

    public void Count(TransportPacket packet)
    {
        Packets = Packets.With(packet);
        if (packet.IsScrambled)
        {
            Tallies.Add(Tally.ScrambledPackets);
            LastScrambled = Packets.ScrambledInARow >= ScrambledAfter ? Packets.Clear + Packets.Scrambled : LastScrambled;
        }
    }

    /// <summary>Forgets all that the next packet would be compared with.</summary>
    public void Restart()
    {
        Continuity = default;
        Presence = default;
        LastPts = null;
        Pcr = null;
        Sections?.Abandon();
    }

    public PidReport Report(double? kbpsPerPacket) => new(
        pid, Kind, Content, Tallies.Of(Tally.Packets), Tallies.Of(Tally.Packets) * kbpsPerPacket,
        Tallies.Of(Tally.ContinuityErrors), Tallies.Of(Tally.LostPackets), IsScrambled)
    {
        Counts = Tallies.ToCounts(TransportPacket.Size),
    };
}
