using System.Buffers.Binary;
using System.Diagnostics;
using FFmpeg.AutoGen;
using Framewatch.Transport;

namespace Framewatch.Media;

/// <summary>
/// Gives a playlist's segments as bytes, one part at a time. A part ends at a discontinuity, at a new header and where a
/// segment is missing, since what follows needs a demuxer and a decoder of its own.
/// </summary>
internal sealed class SegmentFeed(PlaylistFollower list, Downloader downloader, MediaInput input, CancellationToken cancellation)
    : IByteFeed
{
    private const int MaxHeaderBytes = 4 << 20;

    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(50);

    private Download? download;
    private MediaSegment? segment;
    private ReadOnlyMemory<byte> header;
    private TimeSpan partLength;
    private PictureOutage? lostBefore;
    private PictureOutage? lostAfter;
    private long? rejectedSince;
    private TimeSpan passed;
    private long lastSegmentAt = Stopwatch.GetTimestamp();

    public PlaylistFollower List => list;

    /// <summary>The checks of all parts, where they are transport streams.</summary>
    public TransportMonitor Monitor { get; } = new() { IsSegmented = true };

    /// <summary>How many bytes the <see cref="Monitor"/> had seen before this part.</summary>
    public long PartStart { get; private set; }

    /// <summary>What is missing and has not been taken.</summary>
    public PictureOutage? Loss => lostBefore is null || lostAfter is null ? lostBefore ?? lostAfter
        : lostAfter with { Lasted = lostBefore.Lasted + lostAfter.Lasted };

    /// <summary>Why there will be no more parts, though the playlist has not ended.</summary>
    public MediaException? Failure { get; private set; }

    /// <summary>When the part's first segment begins, if it is bare sound, which has no timestamps of its own.</summary>
    public TimeSpan? BareSoundStart { get; private set; }

    /// <summary>The bytes of all parts so far.</summary>
    public long Given { get; private set; }

    /// <summary>No segment is begun once those before it, missing ones included, have lasted this long.</summary>
    public TimeSpan? StopsAt { get; set; }

    public long Length => 0;

    private bool HasStopped => passed >= StopsAt;

    private TimeSpan Silence => Stopwatch.GetElapsedTime(lastSegmentAt);

    /// <summary>A live stream that brings nothing for this long would have emptied a player's buffer.</summary>
    private TimeSpan MaxSilence => TimeSpan.FromTicks(Math.Max(input.StallTimeout.Ticks, 2 * list.Playlist.TargetDuration.Ticks));

    /// <summary>What is missing before this part; with <paramref name="all"/>, what has ended it too.</summary>
    public PictureOutage? TakeLoss(bool all)
    {
        var taken = all ? Loss : lostBefore;
        lostBefore = null;
        rejectedSince = null;
        lostAfter = all ? null : lostAfter;
        return taken;
    }

    /// <summary>The part could not be read, so all of it is missing.</summary>
    public void Reject(string cause)
    {
        RecordLoss(partLength, $"a segment cannot be used: {cause}");
        partLength = TimeSpan.Zero;
        rejectedSince ??= Stopwatch.GetTimestamp();
        GiveUpAfter(Stopwatch.GetElapsedTime(rejectedSince.Value));
    }

    /// <summary>Opens the first segment of the next part. False if there is none, or none yet.</summary>
    /// <param name="waits">Whether to wait for a live playlist to grow.</param>
    /// <param name="onLoss">Called as soon as something is missing, however long the next part takes.</param>
    public bool StartPart(bool waits, Action<string>? onLoss = null)
    {
        EndPart();
        lastSegmentAt = Stopwatch.GetTimestamp();
        while (Failure is null && !HasStopped)
        {
            if (Loss?.Cause is { } cause)
            {
                onLoss?.Invoke(cause);
            }

            if (Peek() is { } next)
            {
                partLength = TimeSpan.Zero;
                PartStart = Given;
                BareSoundStart = null;
                if (Open(next, withHeader: true))
                {
                    lostBefore = Loss;
                    lostAfter = null;
                    return true;
                }
            }
            else if (list.IsAtEnd || !waits)
            {
                break;
            }
            else
            {
                Wait(Poll);
            }

            GiveUpAfter(Silence);
        }

        return false;
    }

    public int Read(Span<byte> buffer)
    {
        var count = Math.Min(header.Length, buffer.Length);
        header.Span[..count].CopyTo(buffer);
        header = header[count..];
        while (count == 0 && download is not null)
        {
            count = ReadSegment(download, buffer);
        }

        BareSoundStart = Given == PartStart ? StampIn(buffer[..count]) : BareSoundStart;
        Given += count;
        return count > 0 ? count : ffmpeg.AVERROR_EOF;
    }

    public long Seek(long offset, int whence) => ffmpeg.AVERROR(ffmpeg.EINVAL);

    /// <summary>Leaves the feed open: a part's demuxer may be closed after the next part has started.</summary>
    void IDisposable.Dispose()
    {
    }

    public void EndPart()
    {
        download?.Dispose();
        download = null;
    }

    /// <summary>
    /// RFC 8216, 3.4: an ID3 tag holds the first sample's time, in ticks of 90 kHz, in the low 33 bits of eight bytes.
    /// </summary>
    private static TimeSpan? StampIn(ReadOnlySpan<byte> bytes)
    {
        var owner = "com.apple.streaming.transportStreamTimestamp\0"u8;
        var at = bytes.StartsWith("ID3"u8) ? bytes.IndexOf(owner) : -1;
        return at >= 0 && BinaryPrimitives.TryReadInt64BigEndian(bytes[(at + owner.Length)..], out var ticks)
            ? TimeSpan.FromSeconds((ticks & (1L << 33) - 1) / 90_000.0)
            : null;
    }

    private void GiveUpAfter(TimeSpan withoutPicture)
    {
        if (list.IsLive && withoutPicture > MaxSilence + (Demuxer.SegmentedTimeouts - 1) * input.StallTimeout)
        {
            Failure = new MediaException(Loss?.Cause ?? "the playlist brings no new segment");
        }
    }

    private int ReadSegment(Download current, Span<byte> buffer)
    {
        try
        {
            if (current.Read(buffer) is > 0 and var count)
            {
                return count;
            }

            EndPart();
            if (!current.HasGivenBytes)
            {
                throw new MediaException("it is empty");
            }
        }
        catch (MediaException error)
        {
            EndPart();
            RecordLoss(segment!.Duration * current.Rest, $"a segment breaks off: {error.Message}");
            return 0;
        }

        ContinuePart();
        return 0;
    }

    private void ContinuePart()
    {
        if (HasStopped)
        {
            return;
        }

        downloader.Timeout = list.IsLive ? MaxSilence : Demuxer.SegmentedTimeouts * input.StallTimeout;
        lastSegmentAt = Stopwatch.GetTimestamp();
        MediaSegment? next;
        while ((next = Peek()) is null && !list.IsAtEnd && Failure is null)
        {
            if (Silence > MaxSilence)
            {
                RecordLoss(Silence, list.Problem ?? "the playlist brings no new segment");
                return;
            }

            Wait(Poll);
        }

        if (next is { IsDiscontinuity: false } && next.Header == segment!.Header)
        {
            Open(next, withHeader: false);
        }
    }

    /// <summary>This may run under FFmpeg's read, which would swallow an exception.</summary>
    private MediaSegment? Peek()
    {
        try
        {
            return list.Peek();
        }
        catch (MediaException error)
        {
            Failure = error;
            return null;
        }
    }

    private bool Open(MediaSegment next, bool withHeader)
    {
        // A playlist can reach a cache a moment before its newest segment does.
        var tries = list.IsAtNewest && !next.IsGap ? 2 : 1;
        list.Advance();
        passed += next.Duration;
        while (true)
        {
            try
            {
                header = withHeader && next.Header is { } resource ? ReadHeader(resource) : default;
                download = next.IsGap
                    ? throw new MediaException("the playlist marks it as a gap")
                    : downloader.Open(next.Content);
                segment = next;
                partLength += next.Duration;

                // Many packagers start the continuity counters afresh in each segment.
                Monitor.Excuse();
                return true;
            }
            catch (MediaException error)
            {
                header = default;
                if (--tries == 0)
                {
                    RecordLoss(next.Duration, $"a segment is missing: {error.Message}");
                    return false;
                }

                Wait(list.Playlist.TargetDuration / 4);
            }
        }
    }

    private byte[] ReadHeader(Resource resource)
    {
        using var whole = downloader.Open(resource);
        return whole.ReadAll(MaxHeaderBytes);
    }

    private void RecordLoss(TimeSpan time, string cause) =>
        lostAfter = new PictureOutage(time + (lostAfter?.Lasted ?? TimeSpan.Zero), Scrambled: false) { Cause = cause };

    private void Wait(TimeSpan time)
    {
        cancellation.WaitHandle.WaitOne(time);
        cancellation.ThrowIfCancellationRequested();
    }
}
