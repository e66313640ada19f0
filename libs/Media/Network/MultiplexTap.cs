using System.Buffers;

namespace Framewatch.Media;

/// <summary>
/// The bytes of a multiplex on their way to one decoder. It ends where this machine has lost some, since the pictures
/// after that would show damage that the channel does not have.
/// </summary>
internal sealed class MultiplexTap : IDisposable
{
    /// <summary>Over 3 s of an 80 Mbit/s multiplex.</summary>
    private const int MaxBytes = 32 << 20;

    private const int ChunkBytes = 64 << 10;

    private readonly Queue<byte[]> chunks = new();
    private byte[]? newest;
    private long written;
    private long read;
    private string? overrunCause;

    /// <summary>Why it has ended, once the reader has come that far.</summary>
    public string? Overrun { get; private set; }

    public void Write(ReadOnlySpan<byte> bytes, bool thenBreak)
    {
        lock (chunks)
        {
            overrunCause ??= written - read > MaxBytes ? "this machine decodes the channel too slowly" : null;
            while (overrunCause is null && !bytes.IsEmpty)
            {
                var start = (int)(written % ChunkBytes);
                if (start == 0)
                {
                    newest = ArrayPool<byte>.Shared.Rent(ChunkBytes);
                    chunks.Enqueue(newest);
                }

                var taken = Math.Min(bytes.Length, ChunkBytes - start);
                bytes[..taken].CopyTo(newest.AsSpan(start));
                bytes = bytes[taken..];
                written += taken;
            }

            overrunCause ??= thenBreak ? "this machine's socket dropped packets; raise net.core.rmem_max, or lighten its load"
                : null;
            Monitor.Pulse(chunks);
        }
    }

    /// <summary>Gives 0 if nothing came in time, or at an <see cref="Overrun"/>.</summary>
    public int Read(Span<byte> buffer, TimeSpan timeout)
    {
        lock (chunks)
        {
            if (read == written && overrunCause is null)
            {
                Monitor.Wait(chunks, timeout);
            }

            if (read == written)
            {
                Overrun = overrunCause;
                return 0;
            }

            var start = (int)(read % ChunkBytes);
            var taken = (int)Math.Min(Math.Min(buffer.Length, ChunkBytes - start), written - read);
            chunks.Peek().AsSpan(start, taken).CopyTo(buffer);
            read += taken;
            if (read % ChunkBytes == 0)
            {
                ArrayPool<byte>.Shared.Return(chunks.Dequeue());
            }

            return taken;
        }
    }

    /// <summary>Call it once nothing writes any more.</summary>
    public void Dispose()
    {
        while (chunks.TryDequeue(out var chunk))
        {
            ArrayPool<byte>.Shared.Return(chunk);
        }
    }
}
