namespace Framewatch.Transport;

/// <summary>Where packets lie in a run of bytes.</summary>
/// <param name="FirstSync">The offset of the first packet's sync byte.</param>
/// <param name="Stride">188; 192 with a time code before each packet; or 204 with Reed-Solomon bytes after it.</param>
internal readonly record struct PacketLayout(int FirstSync, int Stride)
{
    /// <summary>TR 101 290, 1.1: five sync bytes in a row establish sync.</summary>
    private const int SyncsToLock = 5;

    /// <summary>The bytes from a sync byte on that it takes to judge it.</summary>
    public const int Window = (SyncsToLock - 1) * 204 + 1;

    /// <summary>The bytes of a packet that come before its sync byte.</summary>
    public int Prefix => Stride == 192 ? 4 : 0;

    /// <param name="bytes">The bytes to search.</param>
    /// <param name="isEnd">No more will come, so that a run of two or more packets up to the end will do.</param>
    public static PacketLayout? Find(ReadOnlySpan<byte> bytes, bool isEnd)
    {
        var last = bytes.Length - (isEnd ? 2 * TransportPacket.Size : Window);
        for (var start = 0; start <= last; start++)
        {
            if (bytes[start] != TransportPacket.SyncByte)
            {
                continue;
            }

            foreach (var stride in (ReadOnlySpan<int>)[188, 192, 204])
            {
                if (!Repeats(bytes[start..], stride))
                {
                    continue;
                }

                // A time code's high bytes change slowly, and can be 0x47 for many packets. The real sync byte follows them.
                for (var later = 4; stride == 192 && later >= 3; later--)
                {
                    if (Repeats(bytes[(start + later)..], stride))
                    {
                        return new PacketLayout(start + later, stride);
                    }
                }

                return new PacketLayout(start, stride);
            }
        }

        return null;
    }

    private static bool Repeats(ReadOnlySpan<byte> bytes, int stride)
    {
        for (var at = 0; at < SyncsToLock * stride && at < bytes.Length; at += stride)
        {
            if (bytes[at] != TransportPacket.SyncByte)
            {
                return false;
            }
        }

        return true;
    }
}
