using System.Runtime.InteropServices;
using FFmpeg.AutoGen;

namespace Framewatch.Media;

/// <summary>FFmpeg's own pipe protocol cannot be interrupted while the writer is silent. The numbers are Linux's.</summary>
internal sealed unsafe partial class StandardInputFeed(Watchdog watchdog) : IByteFeed
{
    private const int Descriptor = 0;
    private const short Readable = 1;
    private const int Interrupted = 4;
    private const int PollMs = 100;

    public long Length => 0;

    public int Read(Span<byte> buffer)
    {
        while (!watchdog.Stopped)
        {
            var wanted = new PollRequest { Descriptor = Descriptor, Wanted = Readable };
            if (Poll(&wanted, 1, PollMs) <= 0)
            {
                continue;
            }

            var (read, error) = ((int)Read(Descriptor, buffer, (nuint)buffer.Length), Marshal.GetLastPInvokeError());
            if (read >= 0 || (error != Interrupted && error != ffmpeg.EAGAIN))
            {
                return read switch { > 0 => read, 0 => ffmpeg.AVERROR_EOF, _ => ffmpeg.AVERROR(error) };
            }
        }

        return ffmpeg.AVERROR_EXIT;
    }

    public long Seek(long offset, int whence) => ffmpeg.AVERROR(ffmpeg.EINVAL);

    public void Dispose()
    {
    }

    [LibraryImport("libc", EntryPoint = "poll")]
    private static partial int Poll(PollRequest* requests, nuint count, int timeoutMs);

    [LibraryImport("libc", EntryPoint = "read", SetLastError = true)]
    private static partial nint Read(int descriptor, Span<byte> buffer, nuint count);

    /// <summary>A <c>pollfd</c>.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private struct PollRequest
    {
        public int Descriptor;
        public short Wanted;
        public short Found;
    }
}
