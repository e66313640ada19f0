using System.Numerics;
using System.Runtime.InteropServices;

namespace Framewatch.Transport;

/// <summary>TR 101 290, 1.4, for one PID: a packet is lost, out of order, or seen more than twice.</summary>
internal struct ContinuityCheck
{
    private bool started;
    private bool repeated;
    private int counter;
    private uint sum;

    public Continuity Add(TransportPacket packet)
    {
        started &= !packet.IsDiscontinuity;
        if (!packet.HasPayload)
        {
            return default;
        }

        // Like TSDuck, this lets one repeat of a counter pass. If its payload differs, 15 packets are missing.
        var newSum = Checksum(packet.Payload);
        var repeats = started && packet.Counter == counter;
        var duplicate = repeats && newSum == sum;

        // The counter has four bits, so the difference is taken modulo 16.
        var missing = !started || duplicate ? 0 : (packet.Counter - counter - 1) & 0x0F;
        var found = new Continuity(repeats ? repeated : missing > 0, missing, duplicate);
        started = true;
        repeated = repeats;
        counter = packet.Counter;
        sum = newSum;
        return found;
    }

    private static uint Checksum(ReadOnlySpan<byte> payload)
    {
        var crc = (uint)payload.Length;
        foreach (var word in MemoryMarshal.Cast<byte, ulong>(payload))
        {
            crc = BitOperations.Crc32C(crc, word);
        }

        // The bytes after the last whole word.
        foreach (var rest in payload[(payload.Length & ~7)..])
        {
            crc = BitOperations.Crc32C(crc, rest);
        }

        return crc;
    }
}

/// <summary>How a packet follows the last. The loss is a lower bound, since the counter has only four bits.</summary>
internal readonly record struct Continuity(bool IsError, int Lost, bool IsDuplicate);
