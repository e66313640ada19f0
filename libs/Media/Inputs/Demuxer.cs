using FFmpeg.AutoGen;
using Framewatch.Transport;

namespace Framewatch.Media;

/// <summary>An open file, URL or device that gives packets.</summary>
internal sealed unsafe class Demuxer : IDisposable
{
    /// <summary>Demuxers report damage as errors and then carry on; this many in a row mean that one cannot.</summary>
    private const int MaxErrorsInARow = 1000;

    private const int SegmentedPatience = 6;

    private readonly MediaInput input;
    private readonly Watchdog watchdog;
    private ByteSource? bytes;
    private TimeSpan allowed;

    private Demuxer(MediaInput input, CancellationToken cancellation)
    {
        this.input = input;
        watchdog = new Watchdog(cancellation);
    }

    public AVFormatContext* Context { get; private set; }

    public string FormatName => FFmpegLibrary.Text(Context->iformat->name);

    /// <summary>The input has no end to seek to, and does not wait for us.</summary>
    public bool IsLive { get; private set; }

    /// <summary>Seconds of the input arrive at once, with as long a silence in between.</summary>
    public bool IsSegmented { get; private set; }

    public TimeSpan? Duration =>
        FFmpegLibrary.Fields.DurationOf(Context) is > 0 and < long.MaxValue / 10 and var time ? new TimeSpan(time * 10) : null;

    public double? Progress => bytes?.Progress;

    public TransportMonitor? Transport => bytes?.Transport;

    /// <summary>Null unless the input comes through a socket of our own.</summary>
    public Tuning? Tuning { get; private set; }

    /// <summary>Why <see cref="Read"/> gave no more packets, unless the input simply ended.</summary>
    public MediaException? Failure { get; private set; }

    public bool HasStalled { get; private set; }

    public static Demuxer Open(MediaInput input, CancellationToken cancellation)
    {
        var plan = InputPlan.For(input);
        FFmpegLibrary.Load();
        var demuxer = new Demuxer(input, cancellation);
        try
        {
            demuxer.Open(plan);
            return demuxer;
        }
        catch
        {
            demuxer.Dispose();
            throw;
        }
    }

    public AVStream* Stream(int index) => Context->streams[index];

    /// <summary>A stream's transport packets so far; zeros in other containers.</summary>
    public PidPackets PacketsOf(int index) =>
        Transport?.PacketsOf(FFmpegLibrary.Fields.IdOf(Stream(index))) ?? default;

    /// <summary>Gives a URL or a device its <see cref="MediaInput.StallTimeout"/> afresh.</summary>
    public void RestartStallTimer(int timeouts = 1)
    {
        if (input.Kind != InputKind.File)
        {
            watchdog.Allow(allowed = timeouts * (IsSegmented ? SegmentedPatience : 1) * input.StallTimeout);
        }
    }

    /// <summary>False at the end, or after a <see cref="Failure"/>.</summary>
    public bool Read(AVPacket* packet)
    {
        for (var errors = 0; ;)
        {
            watchdog.ThrowIfCancelled();
            var result = watchdog.Expired ? ffmpeg.AVERROR_EXIT : ffmpeg.av_read_frame(Context, packet);

            if (Tuning?.Overrun is { } overrun)
            {
                // What FFmpeg gives from here on is cut short.
                ffmpeg.av_packet_unref(packet);
                throw new MediaException(overrun, MediaProblem.Overrun);
            }

            // FFmpeg hands out what it has buffered before it reports that it was interrupted.
            HasStalled |= watchdog.Expired;
            if (result >= 0)
            {
                return true;
            }

            watchdog.ThrowIfCancelled();
            if (result == ffmpeg.AVERROR(ffmpeg.EAGAIN))
            {
                Thread.Sleep(input.Kind == InputKind.Device ? 2 : 0);
            }
            else if (result != ffmpeg.AVERROR_INVALIDDATA || ++errors > MaxErrorsInARow)
            {
                // A file that breaks off gives what is there, unless it is the disk or the pipe that has failed.
                var error = input.Kind == InputKind.File ? bytes!.ReadError : result == ffmpeg.AVERROR_EOF ? 0 : result;
                Failure = HasStalled ? Stalled() : error < 0 ? new MediaException(FFmpegLibrary.Describe(error)) : null;
                Transport?.Finish();
                return false;
            }
        }
    }

    public void Dispose()
    {
        var context = Context;
        ffmpeg.avformat_close_input(&context);
        Context = null;
        bytes?.Dispose();
        watchdog.Dispose();
    }

    private void Open(InputPlan plan)
    {
        var format = FindFormat(plan);
        using var options = plan.Options(input);
        RestartStallTimer(timeouts: 2);
        FFmpegLog.Listen();
        if (Multiplex.Carries(input))
        {
            bytes = new ByteSource(Tuning = new Tuning(input, watchdog));
            Require(Tuning.FindProgramme() ? 0 : ffmpeg.AVERROR_EXIT);
        }
        else if (plan.IsByteStream)
        {
            var feed = IByteFeed.Open(plan, options, watchdog, out var error);
            Require(error);
            bytes = new ByteSource(feed!);
            if (input.Kind == InputKind.File)
            {
                options.Set("protocol_whitelist", InputPlan.LocalProtocols);
                RefuseEmpty(plan);
            }
        }

        var context = ffmpeg.avformat_alloc_context();
        FFmpegLibrary.Fields.SetInterrupt(context, watchdog.Callback);
        context->pb = bytes is null ? null : bytes.Context;
        if (input.Kind == InputKind.Device)
        {
            // Devices ignore the interrupt callback, so a dead one would block for ever.
            options.Set("fflags", $"+{ffmpeg.AVFMT_FLAG_NONBLOCK}");
        }

        Require(ffmpeg.avformat_open_input(&context, plan.Url, format, options.Entries));
        Context = context;
        options.RequireUsed(input.Options, $"demuxer={FormatName.Split(',')[0]}");

        // These draw any text file as a picture.
        Require(FormatName is "tty" or "bin" or "xbin" or "adf" or "idf" ? ffmpeg.AVERROR_INVALIDDATA : 0);
        bytes?.Transport = FormatName == "mpegts" ? bytes.Transport : null;

        // Probing fails on streams that we do not need, too. What matters shows when the tracks are chosen.
        ffmpeg.avformat_find_stream_info(context, null);
        Require(watchdog.Stopped || Tuning?.Overrun is not null ? ffmpeg.AVERROR_EXIT : 0);
        FFmpegLog.Complaint();
        IsSegmented = FormatName is "hls" or "dash";
        IsLive = input.Scheme != "lavfi"
            && (bytes is null ? input.Kind == InputKind.Device || Duration is null : bytes.Length <= 0);
    }

    private AVInputFormat* FindFormat(InputPlan plan)
    {
        if (input.Kind == InputKind.Device)
        {
            FFmpegLibrary.LoadDevices();
        }

        var format = plan.Format is null ? null : ffmpeg.av_find_input_format(plan.Format);
        return format != null || plan.Format is null
            ? format
            : throw new MediaException($"this FFmpeg was built without {plan.Format}; 'ffmpeg -devices' lists what it has");
    }

    /// <summary>A pipe has no length either, so only reading tells.</summary>
    private void RefuseEmpty(InputPlan plan)
    {
        if (bytes!.Length <= 0 && bytes.IsAtEnd())
        {
            Require(bytes.ReadError);
            throw new MediaException(plan.IsStandardInput ? "standard input is empty" : "the file is empty");
        }
    }

    private void Require(int result)
    {
        if (result >= 0)
        {
            return;
        }

        var complaint = FFmpegLog.Complaint();
        watchdog.ThrowIfCancelled();
        if (watchdog.Expired)
        {
            throw Stalled();
        }

        if (Tuning?.Overrun is { } overrun)
        {
            throw new MediaException(overrun, MediaProblem.Overrun);
        }

        var cause = result == ffmpeg.AVERROR_INVALIDDATA || result == ffmpeg.AVERROR_EOF
            ? "not a video format that FFmpeg can read"
            : $"cannot be opened: {FFmpegLibrary.Describe(result)}";

        // FFmpeg's own words may quote any part of a URL.
        throw new MediaException(complaint is null || input.Kind == InputKind.Url ? cause : $"{cause} ({complaint})");
    }

    private MediaException Stalled() =>
        new($"no picture arrived for {allowed.TotalSeconds:0.#} s", MediaProblem.Stalled);
}
