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

        // A legal duplicate has the same bytes. The same counter on other bytes means that 15 packets are missing.
        var newTail = BinaryPrimitives.ReadUInt64LittleEndian(packet.Bytes[^8..]);
        var repeats = started && packet.Counter == counter && newTail == tail;
        var missing = started && !repeats ? (packet.Counter - counter - 1) & 0x0F : 0;
        if (missing > 0 || (repeats && repeated))
        {
            Errors++;
            Lost += missing;
        }

        (started, repeated, counter, tail) = (true, repeats, packet.Counter, newTail);
    }
}
