using System.Diagnostics;
using FFmpeg.AutoGen;
using Framewatch.Transport;

namespace Framewatch.Media;

/// <summary>An open file, URL or device that gives packets.</summary>
internal sealed unsafe partial class Demuxer : IDisposable
{
    /// <summary>Segments come seconds apart, so such an input is given this many stall timeouts for one.</summary>
    public const int SegmentedTimeouts = 6;

    /// <summary>Demuxers report damage as errors and then carry on; this many in a row mean that one cannot.</summary>
    private const int MaxErrorsInARow = 1000;

    /// <summary>Linux's ETIMEDOUT.</summary>
    private const int TimedOut = 110;

    private readonly MediaInput input;
    private readonly Watchdog watchdog;
    private readonly CancellationToken cancellation;
    private ByteSource? bytes;
    private ProtocolFeed? direct;
    private SegmentFeed? segments;
    private long? firstArrival;
    private TimeSpan allowed;

    private Demuxer(MediaInput input, CancellationToken cancellation)
    {
        this.input = input;
        this.cancellation = cancellation;
        watchdog = new Watchdog(cancellation);
    }

    public AVFormatContext* Context { get; private set; }

    public string FormatName => FFmpegLibrary.Text(Context->iformat->name);

    /// <summary>The input has no end to seek to, and does not wait for us.</summary>
    public bool IsLive { get; private set; }

    /// <summary>Seconds of the input arrive at once, with as long a silence in between.</summary>
    public bool IsSegmented { get; private set; }

    /// <summary>Its pictures carry no time, so they are stamped as they come.</summary>
    public bool IsTimedByArrival { get; private set; }

    /// <summary>The stream that the input turned out to be. This demuxer then reads only its first part.</summary>
    public HlsStream? Hls { get; private set; }

    public TimeSpan? Duration => segments is not null ? segments.List.Duration
        : Grabber is not null ? null
        : FFmpegLibrary.Fields.DurationOf(Context) is > 0 and < long.MaxValue / 10 and var time ? new TimeSpan(time * 10)
        : null;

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
        return Opened(new Demuxer(input, cancellation), demuxer => demuxer.Open(plan));
    }

    /// <summary>Reads the part that the feed has just started.</summary>
    public static Demuxer OpenPart(MediaInput input, SegmentFeed feed, CancellationToken cancellation) =>
        Opened(new Demuxer(input, cancellation), demuxer => demuxer.OpenPart(feed));

    public AVStream* Stream(int index) => Context->streams[index];

    /// <summary>A stream's transport packets so far; zeros in other containers.</summary>
    public PidPackets PacketsOf(int index) =>
        Transport?.PacketsOf(FFmpegLibrary.Fields.IdOf(Stream(index))) ?? default;

    /// <summary>Gives a URL or a device its <see cref="MediaInput.StallTimeout"/> afresh.</summary>
    public void RestartStallTimer(int timeouts = 1)
    {
        if (input.Kind != InputKind.File)
        {
            allowed = timeouts * (IsSegmented ? SegmentedTimeouts : 1) * input.StallTimeout;
            watchdog.Allow(allowed);
            grabberDeadline = Grabber?.Watched + allowed ?? default;
        }
    }

    /// <summary>False at the end, or after a <see cref="Failure"/>.</summary>
    public bool Read(AVPacket* packet)
    {
        if (Grabber is not null)
        {
            return ReadGrabber(Grabber, packet);
        }

        for (var errors = 0; ;)
        {
            watchdog.ThrowIfCancelled();
            var result = watchdog.Expired ? ffmpeg.AVERROR_EXIT : ReadOnce(packet);

            if (Tuning?.Overrun is { } overrun)
            {
                // What FFmpeg gives from here on is cut short.
                ffmpeg.av_packet_unref(packet);
                throw new MediaException(overrun, MediaProblem.Overrun);
            }

            // FFmpeg hands out what it has buffered before it reports that it was interrupted.
            HasStalled |= watchdog.Expired || (input.IsRtsp && result == ffmpeg.AVERROR(TimedOut));
            if (result >= 0)
            {
                StampArrival(packet);
                return true;
            }

            watchdog.ThrowIfCancelled();
            if (result == ffmpeg.AVERROR(ffmpeg.EAGAIN))
            {
                Thread.Sleep(input.Kind == InputKind.Device ? PollMilliseconds : 0);
            }
            else if (result != ffmpeg.AVERROR_INVALIDDATA || ++errors > MaxErrorsInARow)
            {
                // A file that breaks off gives what is there, unless it is the disk or the pipe that has failed.
                var error = input.Kind == InputKind.File || segments is not null ? bytes!.ReadError
                    : result == ffmpeg.AVERROR_EOF || direct?.IsEnd(result) == true ? 0
                    : result;
                Failure = HasStalled ? Stalled() : error < 0 ? new MediaException(FFmpegLibrary.Describe(error)) : null;
                Transport?.Finish();
                return false;
            }
        }
    }

    public void Dispose()
    {
        if (reading is null)
        {
            Close();
        }
        else
        {
            reading.Close(Close);
        }
    }

    private void Close()
    {
        var context = Context;
        Context = null;
        ffmpeg.avformat_close_input(&context);
        Grabber?.Dispose();
        bytes?.Dispose();
        direct?.Dispose();
        watchdog.Dispose();
    }

    private void StampArrival(AVPacket* packet)
    {
        if (IsTimedByArrival)
        {
            firstArrival ??= Stopwatch.GetTimestamp();
            packet->pts = (long)Stopwatch.GetElapsedTime(firstArrival.Value).TotalMicroseconds;
            packet->dts = packet->pts;
        }
    }

    private MediaException Stalled() =>
        new($"no picture arrived for {allowed.TotalSeconds:0.#} s", MediaProblem.Stalled);
}
