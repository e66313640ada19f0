using System.Buffers.Binary;

namespace Framewatch.Transport;

/// <summary>
/// Turns the datagrams of one socket into a transport stream, from one thread. It tells RTP from bare UDP by the bytes,
/// since channel lists often name the one for the other.
/// </summary>
public sealed class DatagramReader(Action<ReadOnlySpan<byte>> onBytes)
{
    private const int FixedHeader = 12;

    /// <summary>Bare datagrams may be cut anywhere, so one of them can look like RTP by chance.</summary>
    private const int SwitchAfter = 3;

    private readonly RtpSequence sequence = new(onBytes);
    private bool? isRtp;
    private int mismatchesInARow;

    /// <summary>Null for bare UDP.</summary>
    public RtpCounts? Rtp => isRtp == true ? sequence.Counts : null;

    /// <param name="datagram">The UDP payload.</param>
    /// <param name="arrival">When it reached this machine, by any steady clock.</param>
    public void Add(ReadOnlySpan<byte> datagram, TimeSpan arrival)
    {
        var payload = RtpPayload(datagram);

        // Payload type 33 is an MPEG transport stream.
        var looksRtp = !payload.IsEmpty && ((datagram[1] & 0x7F) == 33 || payload[0] == TransportPacket.SyncByte);
        mismatchesInARow = looksRtp == isRtp ? 0 : mismatchesInARow + 1;
        if (isRtp is null || mismatchesInARow >= SwitchAfter)
        {
            sequence.Restart();
            isRtp = looksRtp;
            mismatchesInARow = 0;
        }

        if (isRtp == false)
        {
            onBytes(datagram);
        }
        else if (looksRtp)
        {
            sequence.Add(
                BinaryPrimitives.ReadUInt16BigEndian(datagram[2..]), BinaryPrimitives.ReadUInt32BigEndian(datagram[4..]),
                BinaryPrimitives.ReadUInt32BigEndian(datagram[8..]), payload, arrival);
        }
    }

    /// <summary>Gives what is held back for a missing datagram. Call it when no more come.</summary>
    public void Flush() => sequence.Flush();

    /// <summary>The caller itself has lost datagrams here, so they are not held against the network.</summary>
    public void Excuse() => sequence.Restart();

    /// <summary>RFC 3550, 5.1. Empty if this is no RTP packet.</summary>
    private static ReadOnlySpan<byte> RtpPayload(ReadOnlySpan<byte> datagram)
    {
        // The first byte: two bits of version, a bit each for padding and an extension, and the count of contributing sources.
        if (datagram.Length <= FixedHeader || datagram[0] >> 6 != 2)
        {
            return default;
        }

        var start = FixedHeader + 4 * (datagram[0] & 0x0F);
        if ((datagram[0] & 0x10) != 0)
        {
            start += 4 + (start + 4 <= datagram.Length ? 4 * BinaryPrimitives.ReadUInt16BigEndian(datagram[(start + 2)..]) : 0);
        }

        var end = datagram.Length - ((datagram[0] & 0x20) != 0 ? datagram[^1] : 0);
        return start < end ? datagram[start..end] : default;
    }
}
