using System.Diagnostics;
using FFmpeg.AutoGen;

namespace Framewatch.Media;

/// <summary>A Video4Linux device. FFmpeg fetches its buffers; this asks for its signal, mode, colours and count.</summary>
internal sealed unsafe class V4l2Grabber(string path) : Grabber
{
    // Linux's ENOLCK and ENOLINK, with which a receiver refuses to start on no signal.
    private const int NoLock = 37;
    private const int NoLink = 67;
    private const int NoDevice = 19;

    private static readonly TimeSpan QueryInterval = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan CheckModeAfter = TimeSpan.FromMilliseconds(300);

    private V4l2Driver driver = null!;
    private V4l2Format? format;
    private bool isJpeg;
    private bool writesEndMarker;
    private (TimeSpan At, bool HasSignal)? signal;
    private TimeSpan modeAskedAt;
    private byte[]? newTimings;
    private (uint Sequence, long Timestamp)? counted;
    private (long Given, long Used, long CameAt)? stamped;

    public override IReadOnlyDictionary<string, string> DecoderOptions =>
        format is { IsCompressed: false } raw ? raw.DecoderOptions() : base.DecoderOptions;

    public override void Start(AVFormatContext* context)
    {
        base.Start(context);
        driver = new V4l2Driver(context);
        format = driver.Format();
        isJpeg = FFmpegLibrary.Fields.ParametersOf(context->streams[Video])->codec_id == AVCodecID.AV_CODEC_ID_MJPEG;
    }

    public override MediaProblem? ProblemOf(int error, string? complaint) => -error switch
    {
        NoLock or NoLink => MediaProblem.Stalled,
        _ when -error == ffmpeg.EINVAL => null,
        _ => MediaProblem.Device,
    };

    public override MediaException Explain(int error)
    {
        if (-error == NoDevice)
        {
            return new MediaException("the capture device has been unplugged", MediaProblem.Device);
        }

        // Drivers may also report a lost or changed signal as an I/O error.
        if (driver.HasSignal())
        {
            return ModeChange() ?? base.Explain(error);
        }

        NoteOutage(NoSignal);
        return new MediaException(NoSignal, MediaProblem.Stalled);
    }

    public override void Dispose()
    {
        if (newTimings is not null)
        {
            V4l2Driver.SetTimings(path, newTimings);
        }
    }

    protected override bool HasSignal(bool bufferCame)
    {
        if (signal is not var (at, had) || Watched - at >= QueryInterval || (bufferCame && !had))
        {
            signal = (Watched, driver.HasSignal());
        }

        return signal.Value.HasSignal;
    }

    protected override MediaException? KnownFailure()
    {
        if (Watched - LastPicture < CheckModeAfter || Watched - modeAskedAt < QueryInterval || signal?.HasSignal == false)
        {
            return null;
        }

        modeAskedAt = Watched;
        return ModeChange();
    }

    protected override long Inspect(AVPacket* packet)
    {
        var skipped = Skipped(packet->pts);
        KeepTimeRunning(packet);
        if (isJpeg && packet->size > 0 && IsCutShort(new ReadOnlySpan<byte>(packet->data, packet->size)))
        {
            packet->size = 0;
        }

        return skipped;
    }

    private MediaException? ModeChange()
    {
        newTimings = driver.NewTimings();
        return newTimings is not null || (driver.Format() is { } now && now != format)
            ? new MediaException("the signal has changed its mode", MediaProblem.Changed)
            : null;
    }

    /// <summary>By the driver's count of frames, which is believed only as far as there was time for them.</summary>
    private long Skipped(long timestamp)
    {
        var before = counted;
        counted = driver.SequenceOf(timestamp) is { } sequence ? (sequence, timestamp) : null;
        if (before is not { } earlier || counted is not { } later)
        {
            return 0;
        }

        // The count wraps at 32 bits, and the cast gives the signed distance across the wrap.
        var skipped = (int)(later.Sequence - earlier.Sequence) - 1L;
        var took = later.Timestamp - earlier.Timestamp;
        return skipped > 0 && Period > TimeSpan.Zero && took > (skipped + 0.5) * Period.TotalMicroseconds ? skipped : 0;
    }

    /// <summary>Some drivers give every buffer the same timestamp, so those go by their arrival.</summary>
    private void KeepTimeRunning(AVPacket* packet)
    {
        var (given, now) = (packet->pts, Stopwatch.GetTimestamp());
        if (packet->size == 0)
        {
            return;
        }

        if (stamped is var (lastGiven, lastUsed, cameAt))
        {
            var step = given > lastGiven ? given - lastGiven : (long)Stopwatch.GetElapsedTime(cameAt, now).TotalMicroseconds + 1;
            packet->pts = packet->dts = lastUsed + step;
        }

        stamped = (given, packet->pts, now);
    }

    /// <summary>
    /// USB loses the end of a picture without a mark, and the decoder would show that as the box's damage. Some cameras
    /// never write the closing marker, so it is asked only of one that has written it before.
    /// </summary>
    private bool IsCutShort(ReadOnlySpan<byte> jpeg)
    {
        var isWhole = jpeg.LastIndexOf([(byte)0xFF, (byte)0xD9]) >= 0;
        writesEndMarker |= isWhole;
        return writesEndMarker && !isWhole;
    }
}
