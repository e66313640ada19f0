using System.Buffers.Binary;

namespace Framewatch.Transport;

/// <summary>TR 101 290, 1.4, for one PID: a packet is lost, out of order, or seen more than twice.</summary>
internal struct ContinuityCheck
{
    private bool started;
    private bool repeated;
    private int counter;
    private ulong tail;

    public Continuity Add(TransportPacket packet)
    {
        started &= !packet.IsDiscontinuity;
        if (!packet.HasPayload)
        {
            return default;
        }

        // Like TSDuck, this lets one repeat of a counter pass as a duplicate. If its bytes differ, 15 packets are missing.
        var newTail = BinaryPrimitives.ReadUInt64LittleEndian(packet.Bytes[^8..]);
        var repeats = started && packet.Counter == counter;
        var duplicate = repeats && newTail == tail;
        var missing = !started || duplicate ? 0 : (packet.Counter - counter - 1) & 0x0F;
        var found = new Continuity(repeats ? repeated : missing > 0, missing, duplicate);
        (started, repeated, counter, tail) = (true, repeats, packet.Counter, newTail);
        return found;
    }
}

/// <summary>How a packet follows the last. The loss is a lower bound, since the counter has only four bits.</summary>
internal readonly record struct Continuity(bool IsError, int Lost, bool IsDuplicate);
