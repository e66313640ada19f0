using System.Runtime.InteropServices;
using FFmpeg.AutoGen;

namespace Framewatch.Media;

/// <summary>
/// The requests of <c>linux/videodev2.h</c> that FFmpeg does not make, with their structs as on 64-bit Linux. A driver
/// may refuse any of them.
/// </summary>
internal sealed unsafe class V4l2Driver
{
    private const uint GetFormat = 0xC0D05604;
    private const uint QueryBuffer = 0xC0585609;
    private const uint EnumerateInput = 0xC050561A;
    private const uint GetInput = 0x80045626;
    private const uint SetDvTimings = 0xC0845657;
    private const uint GetDvTimings = 0xC0845658;
    private const uint QueryDvTimings = 0x80845663;

    private const int VideoCapture = 1;
    private const int MemoryMap = 1;
    private const int NoPowerOrSignal = 0x3;
    private const int MostBuffers = 256;
    private const int MostMisses = 8;

    // Found as FFmpeg finds it, so that a preloaded layer such as libv4l's answers both.
    private static readonly delegate* unmanaged<int, nuint, void*, int> Ioctl =
        (delegate* unmanaged<int, nuint, void*, int>)NativeLibrary.GetExport(NativeLibrary.GetMainProgramHandle(), "ioctl");

    private readonly int file;
    private readonly int input;
    private int lastBuffer = -1;
    private int misses;

    public V4l2Driver(AVFormatContext* context)
    {
        // In every version, the demuxer's state begins with its class and its file. Some drivers allow no second file.
        file = *(int*)((byte*)context->priv_data + sizeof(nint));
        Span<int> current = [0];
        input = Request(file, GetInput, current) ? current[0] : 0;
    }

    /// <summary>A receiver takes new timings only while nobody holds its buffers.</summary>
    public static void SetTimings(string path, byte[] timings)
    {
        try
        {
            using var device = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
            Request((int)device.DangerousGetHandle(), SetDvTimings, timings.AsSpan());
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Opening it again tells what is wrong.
        }
    }

    public V4l2Format? Format()
    {
        // struct v4l2_format, whose struct v4l2_pix_format begins at its third word.
        Span<int> words = stackalloc int[52];
        words[0] = VideoCapture;
        return Request(file, GetFormat, words)
            ? new V4l2Format(
                Width: words[2], Height: words[3], PixelFormat: words[4], Field: words[5],
                ColourSpace: words[8], Encoding: words[11], Quantization: words[12], Transfer: words[13])
            : null;
    }

    /// <summary>True unless the driver says otherwise. Those of USB grabbers never do.</summary>
    public bool HasSignal()
    {
        const int Status = 14;
        Span<int> words = stackalloc int[20];
        words[0] = input;
        return !Request(file, EnumerateInput, words) || (words[Status] & NoPowerOrSignal) == 0;
    }

    /// <summary>The timings of an HDMI or SDI signal, if the receiver is set to others.</summary>
    public byte[]? NewTimings()
    {
        const int Bytes = 132;
        byte[] found = new byte[Bytes], set = new byte[Bytes];
        if (!Request(file, QueryDvTimings, found.AsSpan()) || !Request(file, GetDvTimings, set.AsSpan()))
        {
            return null;
        }

        // Width, height and scan; the pixel clock, which is measured; and the front porch, which tells 50 Hz from 60.
        var (clockFound, clockSet) = (BitConverter.ToInt64(found, 20), BitConverter.ToInt64(set, 20));
        var isSame = found.AsSpan(4, 12).SequenceEqual(set.AsSpan(4, 12))
            && Math.Abs(clockFound - clockSet) <= clockSet / 100
            && BitConverter.ToInt32(found, 28) == BitConverter.ToInt32(set, 28);
        return isSame ? null : found;
    }

    /// <summary>The driver's frame number in the buffer that has this timestamp, in microseconds.</summary>
    public uint? SequenceOf(long timestamp)
    {
        const int Seconds = 3, Microseconds = 4, Sequence = 14, Memory = 15;
        Span<long> buffer = stackalloc long[11];
        var words = MemoryMarshal.Cast<long, int>(buffer);

        // Buffers mostly come round in order, so the first try is the one after the last.
        for (var attempt = -1; attempt < MostBuffers && misses < MostMisses; attempt++)
        {
            buffer.Clear();
            var index = attempt < 0 ? lastBuffer + 1 : attempt;
            words[0] = index;
            words[1] = VideoCapture;
            words[Memory] = MemoryMap;
            var exists = Request(file, QueryBuffer, buffer);
            if (exists && buffer[Seconds] * 1_000_000 + buffer[Microseconds] == timestamp)
            {
                lastBuffer = index;
                misses = 0;
                return (uint)words[Sequence];
            }

            if (!exists && attempt >= 0)
            {
                break;
            }
        }

        misses = Math.Min(misses + 1, MostMisses);
        return null;
    }

    private static bool Request<T>(int file, uint request, Span<T> argument)
        where T : unmanaged
    {
        fixed (T* address = argument)
        {
            return Ioctl(file, request, address) >= 0;
        }
    }
}
