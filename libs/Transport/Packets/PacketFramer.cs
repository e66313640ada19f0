namespace Framewatch.Transport;

/// <summary>
/// Cuts bytes that arrive in pieces of any size into packets, and keeps the sync checks of TR 101 290 (1.1 and 1.2).
/// </summary>
internal sealed class PacketFramer(Action<TransportPacket> onPacket)
{
    private readonly byte[] buffer = new byte[32 * 1024];
    private int filled;
    private int next;
    private bool inSync;

    /// <summary>0 until the first packet is found.</summary>
    public int Stride { get; private set; }

    public long SyncByteErrors { get; private set; }

    public long SyncLosses { get; private set; }

    public void Feed(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            var taken = Math.Min(bytes.Length, buffer.Length - filled);
            bytes[..taken].CopyTo(buffer.AsSpan(filled));
            bytes = bytes[taken..];
            filled += taken;
            Cut(isEnd: false);
        }
    }

    public void Finish() => Cut(isEnd: true);

    private void Cut(bool isEnd)
    {
        while (next + TransportPacket.Size <= filled && (inSync || Search(isEnd)))
        {
            if (buffer[next] == TransportPacket.SyncByte)
            {
                onPacket(new TransportPacket(buffer.AsSpan(next, TransportPacket.Size)));
                next += Stride;
            }
            else if (next + Stride < filled && buffer[next + Stride] != TransportPacket.SyncByte)
            {
                SyncByteErrors += 2;
                SyncLosses++;
                inSync = false;
            }
            else if (next + Stride < filled || isEnd)
            {
                SyncByteErrors++;
                next += Stride;
            }
            else
            {
                break;
            }
        }

        var used = Math.Min(next, filled);
        buffer.AsSpan(used, filled - used).CopyTo(buffer);
        filled -= used;
        next -= used;
    }

    private bool Search(bool isEnd)
    {
        if (PacketLayout.Find(buffer.AsSpan(next, filled - next), isEnd) is not { } layout)
        {
            next = Math.Max(next, filled - PacketLayout.Window + 1);
            return false;
        }

        next += layout.FirstSync;
        Stride = layout.Stride;
        return inSync = true;
    }
}
