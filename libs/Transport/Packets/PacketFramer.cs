namespace Framewatch.Transport;

/// <summary>
/// Cuts bytes that arrive in pieces of any size into packets, and keeps the sync checks of TR 101 290 (1.1 and 1.2).
/// </summary>
internal sealed class PacketFramer(Action<TransportPacket> onPacket, Action<Tally> onError)
{
    private readonly byte[] buffer = new byte[32 * 1024];
    private long passed;
    private int filled;
    private int next;
    private bool inSync;

    /// <summary>0 until the first packet is found.</summary>
    public int Stride { get; private set; }

    /// <summary>The offset in the whole input of the packet at hand.</summary>
    public long Position => passed + next;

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

    /// <summary>The next bytes do not follow on from the last.</summary>
    public void Restart()
    {
        passed = passed + filled;
        filled = 0;
        next = 0;
        inSync = false;
    }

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
                // This sync byte and the next are both wrong, which is a loss of sync.
                onError(Tally.SyncByteErrors);
                onError(Tally.SyncByteErrors);
                onError(Tally.SyncLosses);
                inSync = false;
            }
            else if (next + Stride < filled || isEnd)
            {
                onError(Tally.SyncByteErrors);
                next += Stride;
            }
            else
            {
                break;
            }
        }

        var used = Math.Min(next, filled);
        buffer.AsSpan(used, filled - used).CopyTo(buffer);
        passed += used;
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
        inSync = true;
        return true;
    }
}
