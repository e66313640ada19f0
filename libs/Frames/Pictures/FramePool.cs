namespace Framewatch.Frames;

/// <summary>
/// Reuses the memory of one channel's frames. It keeps a few spare buffers of the latest size, and frees the rest.
/// Frames that are still held stay valid after the pool is disposed.
/// </summary>
public sealed class FramePool(int spares = 8) : IDisposable
{
    private readonly Stack<NativeBuffer> free = new();
    private readonly Lock gate = new();
    private int bufferBytes;

    /// <summary>A frame whose samples are undefined until they are written.</summary>
    /// <exception cref="ArgumentException">The format has a <see cref="PictureFormat.Problem"/>.</exception>
    public Frame Rent(PictureFormat format)
    {
        if (format.Problem() is { } problem)
        {
            throw new ArgumentException(problem, nameof(format));
        }

        var bytes = Frame.BufferBytes(format);
        NativeBuffer? buffer;
        lock (gate)
        {
            KeepOnly(bytes);
            free.TryPop(out buffer);
        }

        return new Frame(this, buffer ?? new NativeBuffer(bytes), format);
    }

    public void Dispose()
    {
        lock (gate)
        {
            KeepOnly(0);
        }
    }

    internal void Return(NativeBuffer buffer)
    {
        lock (gate)
        {
            if (buffer.Length == bufferBytes && free.Count < spares)
            {
                free.Push(buffer);
                return;
            }
        }

        buffer.Dispose();
    }

    private void KeepOnly(int bytes)
    {
        while (bytes != bufferBytes && free.TryPop(out var spare))
        {
            spare.Dispose();
        }

        bufferBytes = bytes;
    }
}
