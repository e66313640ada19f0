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
    public bool IsDiscontinuity => (Bytes[3] & 0x20) != 0 && Bytes[4] > 0 && (Bytes[5] & 0x80) != 0;
}
