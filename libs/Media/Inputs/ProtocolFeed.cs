using FFmpeg.AutoGen;

namespace Framewatch.Media;

/// <summary>One of FFmpeg's protocols, which it takes over when that is open.</summary>
internal sealed unsafe class ProtocolFeed(AVIOContext* protocol) : IByteFeed
{
    /// <summary>Linux's EIO.</summary>
    private const int InputOutputError = 5;

    public AVIOContext* Context => protocol;

    public long Length { get; } = ffmpeg.avio_size(protocol);

    public bool CanSeek => Length > 0 && protocol->seekable != 0;

    /// <summary>Null if that fails.</summary>
    public static ProtocolFeed? Open(string url, OptionSet options, Watchdog watchdog, out int error)
    {
        AVIOContext* opened = null;
        var interrupt = watchdog.Callback;
        FFmpegLog.TakeHttpStatus();
        error = ffmpeg.avio_open2(&opened, url, ffmpeg.AVIO_FLAG_READ, &interrupt, options.Entries);
        return error < 0 ? null : new ProtocolFeed(opened);
    }

    /// <summary>Finds the container by the first bytes, and leaves them unread. FFmpeg's error code if it knows none.</summary>
    public int Recognise(string url, out AVInputFormat* format)
    {
        AVInputFormat* found = null;
        var score = ffmpeg.av_probe_input_buffer2(protocol, &found, url, null, 0, 0);
        format = found;
        return score;
    }

    /// <summary>Looks at the first bytes, and leaves them unread.</summary>
    public bool IsPlaylist()
    {
        ffmpeg.avio_r8(protocol);
        return ffmpeg.avio_seek(protocol, 0, 0) == 0
            && Playlist.Begins(new ReadOnlySpan<byte>(protocol->buf_ptr, (int)(protocol->buf_end - protocol->buf_ptr)));
    }

    /// <summary>What the protocol has learnt, such as HTTP's <c>location</c> after redirects; null if nothing.</summary>
    public string? Property(string name)
    {
        byte* value = null;
        ffmpeg.av_opt_get(protocol, name, ffmpeg.AV_OPT_SEARCH_CHILDREN, &value);
        var text = FFmpegLibrary.Text(value);
        ffmpeg.av_free(value);
        return text.Length > 0 ? text : null;
    }

    public int Read(Span<byte> buffer)
    {
        fixed (byte* start = buffer)
        {
            var read = ffmpeg.avio_read_partial(protocol, start, buffer.Length);
            return read == 0 || IsEnd(read) ? ffmpeg.AVERROR_EOF : read;
        }
    }

    /// <summary>A web server that states no length ends by hanging up, which FFmpeg reports as an I/O error.</summary>
    public bool IsEnd(int result) =>
        result == ffmpeg.AVERROR(InputOutputError) && Length <= 0 && Property("location") is not null;

    public long Seek(long offset, int whence) => ffmpeg.avio_seek(protocol, offset, whence);

    public void Dispose() => ffmpeg.avio_close(protocol);
}
