using System.Runtime.InteropServices;
using FFmpeg.AutoGen;
using Framewatch.Transport;

namespace Framewatch.Media;

/// <summary>
/// Stands between a protocol and its demuxer, and shows the transport checks each byte once and in order, however the
/// demuxer seeks about.
/// </summary>
internal sealed unsafe class ByteSource : IDisposable
{
    private const int BufferBytes = 64 * 1024;

    private readonly IByteFeed feed;
    private GCHandle self;
    private long position;
    private long checkedUntil;

    /// <summary>Takes over an open feed.</summary>
    public ByteSource(IByteFeed feed)
    {
        this.feed = feed;
        self = GCHandle.Alloc(this);
        var read = (nint)(delegate* unmanaged<void*, byte*, int, int>)&OnRead;
        var seek = (nint)(delegate* unmanaged<void*, long, int, long>)&OnSeek;
        Context = ffmpeg.avio_alloc_context(
            (byte*)ffmpeg.av_malloc(BufferBytes),
            BufferBytes,
            0,
            (void*)GCHandle.ToIntPtr(self),
            new avio_alloc_context_read_packet_func { Pointer = read },
            default,
            new avio_alloc_context_seek_func { Pointer = feed.CanSeek ? seek : 0 });
    }

    public AVIOContext* Context { get; private set; }

    /// <summary>Not above zero for a pipe or a live stream.</summary>
    public long Length => feed.Length;

    public double? Progress => Length > 0 ? (double)position / Length : null;

    /// <summary>The code of the last read that failed, or zero. A demuxer would report it as damage, or as the end.</summary>
    public int ReadError { get; private set; }

    /// <summary>Set to null once the bytes prove to be no transport stream.</summary>
    public TransportMonitor? Transport { get; set; } = new();

    /// <summary>Waits for the first byte, and leaves it unread.</summary>
    public bool IsAtEnd()
    {
        ffmpeg.avio_r8(Context);
        return ffmpeg.avio_feof(Context) != 0 || ffmpeg.avio_seek(Context, 0, 0) < 0;
    }

    public void Dispose()
    {
        if (Context == null)
        {
            return;
        }

        var context = Context;
        ffmpeg.av_free(context->buffer);
        ffmpeg.avio_context_free(&context);
        feed.Dispose();
        Context = null;
        self.Free();
    }

    [UnmanagedCallersOnly]
    private static int OnRead(void* opaque, byte* buffer, int size)
    {
        try
        {
            return From(opaque).Read(buffer, size);
        }
        catch (Exception)
        {
            return ffmpeg.AVERROR_EXTERNAL;
        }
    }

    [UnmanagedCallersOnly]
    private static long OnSeek(void* opaque, long offset, int whence)
    {
        try
        {
            return From(opaque).Seek(offset, whence);
        }
        catch (Exception)
        {
            return ffmpeg.AVERROR_EXTERNAL;
        }
    }

    private static ByteSource From(void* opaque) => (ByteSource)GCHandle.FromIntPtr((nint)opaque).Target!;

    private int Read(byte* buffer, int size)
    {
        var read = feed.Read(new Span<byte>(buffer, size));
        if (read < 0)
        {
            ReadError = read == ffmpeg.AVERROR_EOF ? ReadError : read;
            return read;
        }

        if (position <= checkedUntil && checkedUntil < position + read)
        {
            Transport?.Feed(new ReadOnlySpan<byte>(buffer, read)[(int)(checkedUntil - position)..]);
            checkedUntil = position + read;
        }

        position += read;
        return read;
    }

    private long Seek(long offset, int whence)
    {
        if ((whence & ffmpeg.AVSEEK_SIZE) != 0)
        {
            return Length;
        }

        var reached = feed.Seek(offset, whence);
        position = reached >= 0 ? reached : position;
        return reached;
    }
}
