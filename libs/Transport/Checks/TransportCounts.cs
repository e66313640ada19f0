namespace Framewatch.Transport;

/// <summary>What a whole multiplex has carried so far.</summary>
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
    long SyncLosses);

/// <summary>One PID's packets that have a payload, and how many of the latest were scrambled.</summary>
public readonly record struct PidPackets(long Clear, long Scrambled, long ScrambledInARow)
{
    internal PidPackets With(TransportPacket packet) =>
        packet.IsScrambled ? new(Clear, Scrambled + 1, ScrambledInARow + 1)
        : packet.HasPayload ? new(Clear + 1, Scrambled, 0)
        : this;
}
