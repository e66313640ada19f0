namespace Framewatch.Transport;

/// <summary>Joins the payloads of one PID into sections, as in ISO/IEC 13818-1, section 2.4.4.</summary>
internal sealed class SectionReader(Action<ReadOnlySpan<byte>> onSection)
{
    private const int HeaderBytes = 3;
    private const byte Stuffing = 0xFF;

    // For each value of the top byte: eight steps of division by the polynomial 0x04C11DB7, highest bit first.
    private static readonly uint[] CrcTable = [.. Enumerable.Range(0, 256).Select(top => Enumerable.Range(0, 8).Aggregate(
        (uint)top << 24, (crc, _) => crc << 1 ^ (crc >= 0x8000_0000 ? 0x04C1_1DB7u : 0)))];

    private byte[] section = new byte[256];
    private int filled;

    /// <summary>The CRC-32 of annex A. It is zero over a whole, undamaged section.</summary>
    public static uint Crc(ReadOnlySpan<byte> bytes)
    {
        var crc = uint.MaxValue;
        foreach (var next in bytes)
        {
            crc = crc << 8 ^ CrcTable[crc >> 24 ^ next];
        }

        return crc;
    }

    /// <summary>Packets were lost, so the section under way can never be whole.</summary>
    public void Abandon() => filled = 0;

    public void Add(TransportPacket packet)
    {
        var payload = packet.Payload;
        if (!packet.StartsUnit || payload.IsEmpty)
        {
            Continue(payload);
            return;
        }

        var start = Math.Min(payload.Length, 1 + payload[0]);
        Continue(payload[1..start]);
        Abandon();
        for (payload = payload[start..]; payload is [not Stuffing, ..];)
        {
            payload = payload[Append(payload)..];
        }
    }

    private void Continue(ReadOnlySpan<byte> bytes)
    {
        if (filled > 0)
        {
            Append(bytes);
        }
    }

    /// <summary>Takes bytes up to the section's end, and tells how many.</summary>
    private int Append(ReadOnlySpan<byte> bytes)
    {
        var taken = Fill(bytes, HeaderBytes);
        if (filled < HeaderBytes)
        {
            return taken;
        }

        // The header ends with a length of 12 bits.
        var length = HeaderBytes + ((section[1] & 0x0F) << 8 | section[2]);
        if (length > section.Length)
        {
            Array.Resize(ref section, length <= 1024 ? 1024 : HeaderBytes + 0xFFF);
        }

        taken += Fill(bytes[taken..], length);
        if (filled == length)
        {
            filled = 0;
            onSection(section.AsSpan(0, length));
        }

        return taken;
    }

    private int Fill(ReadOnlySpan<byte> bytes, int upTo)
    {
        var taken = Math.Clamp(upTo - filled, 0, bytes.Length);
        bytes[..taken].CopyTo(section.AsSpan(filled));
        filled += taken;
        return taken;
    }
}
