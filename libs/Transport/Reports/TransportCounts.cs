namespace Framewatch.Transport;

/// <summary>What a multiplex, or one programme of it, has carried so far. The numbers are those of ETSI TR 101 290.</summary>
/// <param name="PacketSize">188, 192 or 204.</param>
/// <param name="Packets">Packets with a good sync byte, null packets included.</param>
/// <param name="ContinuityErrors">Breaks in a PID's counter, each counted once however many packets it lost.</param>
/// <param name="LostPackets">The fewest lost packets that explain the counters.</param>
/// <param name="TransportErrors">Packets that a demodulator marked as beyond repair.</param>
/// <param name="ScrambledPackets">Packets whose payload is scrambled.</param>
/// <param name="SyncByteErrors">Packets that did not begin with 0x47.</param>
/// <param name="SyncLosses">Times that two such packets came in a row.</param>
public sealed record TransportCounts(
    int PacketSize,
    long Packets,
    long ContinuityErrors,
    long LostPackets,
    long TransportErrors,
    long ScrambledPackets,
    long SyncByteErrors,
    long SyncLosses)
{
    /// <summary>1.3: no PAT for 0.5 s, another table on its PID, or a scrambled one.</summary>
    public long PatErrors { get; init; }

    /// <summary>1.4: a counter that repeats once on other bytes. TSDuck leaves these out of its continuity errors.</summary>
    public long FalseDuplicates { get; init; }

    /// <summary>1.5: no PMT for 0.5 s, or a scrambled one.</summary>
    public long PmtErrors { get; init; }

    /// <summary>1.6: no packet of a listed picture or sound PID for 5 s.</summary>
    public long PidErrors { get; init; }

    /// <summary>2.2: a section with a wrong checksum.</summary>
    public long CrcErrors { get; init; }

    /// <summary>2.3a: over 100 ms between two PCRs.</summary>
    public long PcrRepetitionErrors { get; init; }

    /// <summary>2.3b: an unannounced step of the PCR outside 0 to 100 ms.</summary>
    public long PcrDiscontinuityErrors { get; init; }

    /// <summary>2.4: a PCR that is more than 500 ns out, in a stream of constant rate.</summary>
    public long PcrAccuracyErrors { get; init; }

    /// <summary>2.5: over 700 ms between two time stamps of picture or sound.</summary>
    public long PtsErrors { get; init; }

    /// <summary>2.6: scrambled packets with no CAT, or another table on its PID.</summary>
    public long CatErrors { get; init; }

    /// <summary>The errors that can cost picture or sound: all of priority 1, with 2.1 and 2.2.</summary>
    public long Faults => SyncLosses + SyncByteErrors + PatErrors + ContinuityErrors + FalseDuplicates
        + PmtErrors + PidErrors + TransportErrors + CrcErrors;

    /// <summary>The share of packets that were lost; null before the first packet.</summary>
    public double? LossRate => Packets == 0 ? null : (double)LostPackets / (Packets + LostPackets);

    /// <summary>Every count, under the name that it has in JSON and on the node link.</summary>
    public IEnumerable<(string Name, long Count)> Named() =>
    [
        ("packets", Packets), ("lost_packets", LostPackets), ("scrambled_packets", ScrambledPackets),
        ("sync_losses", SyncLosses), ("sync_byte_errors", SyncByteErrors), ("pat_errors", PatErrors),
        ("continuity_errors", ContinuityErrors), ("pmt_errors", PmtErrors), ("pid_errors", PidErrors),
        ("transport_errors", TransportErrors), ("crc_errors", CrcErrors), ("pcr_repetition_errors", PcrRepetitionErrors),
        ("pcr_discontinuity_errors", PcrDiscontinuityErrors), ("pcr_accuracy_errors", PcrAccuracyErrors),
        ("pts_errors", PtsErrors), ("cat_errors", CatErrors), ("false_duplicates", FalseDuplicates),
    ];
}

/// <summary>One PID's packets that have a payload, and how many of the latest were scrambled.</summary>
public readonly record struct PidPackets(long Clear, long Scrambled, long ScrambledInARow)
{
    internal PidPackets With(TransportPacket packet) =>
        packet.IsScrambled ? new(Clear, Scrambled + 1, ScrambledInARow + 1)
        : packet.HasPayload ? new(Clear + 1, Scrambled, 0)
        : this;
}
