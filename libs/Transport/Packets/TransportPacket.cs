using System.Buffers.Binary;

namespace Framewatch.Transport;

/// <summary>The header of one 188-byte packet, as in ISO/IEC 13818-1, section 2.4.3.</summary>
internal readonly ref struct TransportPacket(ReadOnlySpan<byte> bytes)
{
    public const int Size = 188;
    public const byte SyncByte = 0x47;
    public const int NullPid = 0x1FFF;

    public ReadOnlySpan<byte> Bytes { get; } = bytes;

    /// <summary>The transport error indicator: a demodulator could not repair this packet.</summary>
    public bool HasError => (Bytes[1] & 0x80) != 0;

    public int Pid => (Bytes[1] & 0x1F) << 8 | Bytes[2];

    public bool IsScrambled => (Bytes[3] & 0x80) != 0;

    public bool HasPayload => (Bytes[3] & 0x10) != 0;

    public int Counter => Bytes[3] & 0x0F;

    /// <summary>The sender announces that the counter and the clock may jump here.</summary>
    public bool IsDiscontinuity => HasAdaptationField && Bytes[4] > 0 && (Bytes[5] & 0x80) != 0;

    /// <summary>A PES packet or a section begins in this payload.</summary>
    public bool StartsUnit => (Bytes[1] & 0x40) != 0;

    /// <summary>Empty if there is none, or if the adaptation field claims more than the packet has.</summary>
    public ReadOnlySpan<byte> Payload =>
        !HasPayload ? default : !HasAdaptationField ? Bytes[4..] : Bytes[Math.Min(Size, 5 + Bytes[4])..];

    public bool HasPcr => HasAdaptationField && Bytes[4] >= 7 && (Bytes[5] & 0x10) != 0;

    /// <summary>The programme clock reference, in ticks of 27 MHz: a 33-bit base times 300, plus a 9-bit extension.</summary>
    public long Pcr => ((long)BinaryPrimitives.ReadUInt32BigEndian(Bytes[6..]) * 2 + (Bytes[10] >> 7)) * 300
        + ((Bytes[10] & 1) << 8 | Bytes[11]);

    /// <summary>It begins a PES packet whose header has a presentation time stamp.</summary>
    public bool HasPts => StartsUnit && Payload is [0, 0, 1, _, _, _, >= 0x80 and < 0xC0, >= 0x80, ..];

    /// <summary>The field's length is then byte 4, and its flags are byte 5.</summary>
    private bool HasAdaptationField => (Bytes[3] & 0x20) != 0;
}
