using FFmpeg.AutoGen;

namespace Framewatch.Media;

/// <summary>Where a <see cref="ByteSource"/> gets its bytes. Errors are FFmpeg's negative codes.</summary>
internal interface IByteFeed : IDisposable
{
    /// <summary>Not above zero for a pipe or a live stream.</summary>
    long Length { get; }

    /// <summary>Waits for at least one byte.</summary>
    int Read(Span<byte> buffer);

    long Seek(long offset, int whence);

    /// <summary>Opens an input that is one run of bytes. Null if that fails.</summary>
    static unsafe IByteFeed? Open(InputPlan plan, OptionSet options, Watchdog watchdog, out int error)
    {
        error = 0;
        if (plan.IsStandardInput)
        {
            // FFmpeg's pipe protocol takes these, so scripts may give them. They change nothing that is read.
            options.Remove("blocksize");
            options.Remove("rw_timeout");
            return new StandardInputFeed(watchdog);
        }

        AVIOContext* protocol = null;
        var interrupt = watchdog.Callback;
        error = ffmpeg.avio_open2(&protocol, plan.Url, ffmpeg.AVIO_FLAG_READ, &interrupt, options.Entries);
        return error < 0 ? null : new ProtocolFeed(protocol);
    }
}

/// <summary>One of FFmpeg's protocols, which it takes over when that is open.</summary>
internal sealed unsafe class ProtocolFeed(AVIOContext* protocol) : IByteFeed
{
    public long Length { get; } = ffmpeg.avio_size(protocol);

    public int Read(Span<byte> buffer)
    {
        fixed (byte* start = buffer)
        {
            return ffmpeg.avio_read_partial(protocol, start, buffer.Length) is var read and not 0 ? read : ffmpeg.AVERROR_EOF;
        }
    }

    public long Seek(long offset, int whence) => ffmpeg.avio_seek(protocol, offset, whence);

    public void Dispose() => ffmpeg.avio_close(protocol);
}
