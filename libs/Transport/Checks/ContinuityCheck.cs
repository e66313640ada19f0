using System.Buffers.Binary;

namespace Framewatch.Transport;

/// <summary>TR 101 290, 1.4, for one PID: a packet is lost, out of order, or seen more than twice.</summary>
internal struct ContinuityCheck
{
    private bool started;
    private bool repeated;
    private int counter;
    private ulong tail;

    public long Errors { get; private set; }

    /// <summary>A lower bound, since the counter has only four bits.</summary>
    public long Lost { get; private set; }

    public void Add(TransportPacket packet)
    {
        started &= !packet.IsDiscontinuity;
        if (!packet.HasPayload)
        {
            return;
        }

        // Like TSDuck, this lets one repeat of a counter pass as a duplicate. If its bytes differ, 15 packets are missing.
        var newTail = BinaryPrimitives.ReadUInt64LittleEndian(packet.Bytes[^8..]);
        var repeats = started && packet.Counter == counter;
        var missing = !started || (repeats && newTail == tail) ? 0 : (packet.Counter - counter - 1) & 0x0F;
        Errors += (repeats ? repeated : missing > 0) ? 1 : 0;
        Lost += missing;
        (started, repeated, counter, tail) = (true, repeats, packet.Counter, newTail);
    }
}
