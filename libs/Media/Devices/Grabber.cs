using System.Diagnostics;
using FFmpeg.AutoGen;

namespace Framewatch.Media;

/// <summary>What a grabber knows of the time just before a picture.</summary>
/// <param name="Lost">Pictures that it has said it lost. Its timestamps may show more.</param>
/// <param name="Outage">Why there was no signal, if there was none. The pictures of that time are not the grabber's loss.</param>
internal readonly record struct GrabberNote(long Lost, string? Outage);

/// <summary>
/// A device that captures a signal at its own steady rate. It tells a signal that fails, which is a fault of the box,
/// from pictures that the device loses, which is a fault of the rig.
/// </summary>
internal abstract unsafe class Grabber : IDisposable
{
    public const string NoSignal = "the capture device has no signal";

    /// <summary>A longer step between two checks means that this process was suspended, and says nothing of the device.</summary>
    private static readonly TimeSpan LongestStep = TimeSpan.FromMilliseconds(250);

    private static readonly TimeSpan MinSilence = TimeSpan.FromSeconds(1);

    /// <summary>A USB grabber may take seconds to give its first picture.</summary>
    private static readonly TimeSpan StartUp = TimeSpan.FromSeconds(4);

    private readonly Queue<(long Timestamp, GrabberNote Note)> notes = new();
    private long checkedAt;
    private GrabberNote next;

    /// <summary>When the last buffer came, be it good or damaged.</summary>
    private TimeSpan? lastBuffer;

    /// <summary>Raised with the cause when the signal is found to be missing.</summary>
    public Action<string>? OnOutage { get; set; }

    /// <summary>The time for which the device has been watched. It stands still while this process does.</summary>
    public TimeSpan Watched { get; private set; }

    /// <summary>Why there has been no signal since the last picture, if there has been none.</summary>
    public string? Outage => next.Outage;

    /// <summary>There is a signal, and buffers come, whether or not they hold good pictures.</summary>
    public bool GivesBuffers => Watched - lastBuffer < MinSilence / 2 + Period && HasSignal(bufferCame: false);

    /// <summary>What the decoder cannot learn from the packets.</summary>
    public virtual IReadOnlyDictionary<string, string> DecoderOptions { get; } = new Dictionary<string, string>();

    protected int Video { get; private set; }

    /// <summary>The frame period that the device announces; zero if it does not.</summary>
    protected TimeSpan Period { get; private set; }

    protected TimeSpan LastPicture { get; private set; }

    protected bool IsSilent => lastBuffer is { } last ? Watched - last >= MinSilence + 2 * Period : Watched >= StartUp;

    /// <summary>Null for an input of another kind.</summary>
    public static Grabber? For(MediaInput input, AVFormatContext* context) => input.Kind != InputKind.Device ? null
        : input.IsV4l2 ? new V4l2Grabber(input.Address)
        : input.Scheme == "decklink" ? new DeckLinkGrabber(context)
        : null;

    /// <summary>Adds to the user's options for the device.</summary>
    public virtual void Prepare(OptionSet options)
    {
    }

    /// <summary>The device is open.</summary>
    public virtual void Start(AVFormatContext* context)
    {
        checkedAt = Stopwatch.GetTimestamp();
        Video = Math.Max(0, ffmpeg.av_find_best_stream(context, AVMediaType.AVMEDIA_TYPE_VIDEO, -1, -1, null, 0));
        var rate = ffmpeg.av_q2d(ffmpeg.av_guess_frame_rate(context, context->streams[Video], null));
        Period = rate >= 0.01 ? TimeSpan.FromSeconds(1 / rate) : default;
    }

    /// <summary>False for a packet that stands for no signal. A damaged picture is left with no data.</summary>
    public bool Takes(AVPacket* packet)
    {
        Advance();
        var isVideo = packet->stream_index == Video;
        lastBuffer = isVideo ? Watched : lastBuffer;
        if (!HasSignal(bufferCame: true))
        {
            NoteOutage(NoSignal);
            return false;
        }

        if (isVideo)
        {
            NotePicture(packet);
        }

        return true;
    }

    /// <summary>Looks at a device that has given nothing just now. Null while it is worth waiting on.</summary>
    public MediaException? Check()
    {
        Advance();
        var hasSignal = HasSignal(bufferCame: false);
        var failure = KnownFailure();
        if (!hasSignal || (IsSilent && failure is null))
        {
            NoteOutage(hasSignal ? "no picture arrives" : NoSignal);
        }

        return failure;
    }

    /// <summary>All that lies between the last frame that was asked about and the one with this timestamp.</summary>
    public GrabberNote TakeNote(TimeSpan? stamp)
    {
        var sum = default(GrabberNote);
        while (notes.TryPeek(out var oldest) && oldest.Timestamp <= stamp?.Ticks / TimeSpan.TicksPerMicrosecond)
        {
            sum = new GrabberNote(sum.Lost + oldest.Note.Lost, sum.Outage ?? oldest.Note.Outage);
            notes.Dequeue();
        }

        return sum;
    }

    /// <summary>Whose fault it is that it could not be opened; null if the caller's, as with a wrong option.</summary>
    public abstract MediaProblem? ProblemOf(int error, string? complaint);

    /// <summary>Why reading has failed.</summary>
    public virtual MediaException Explain(int error) =>
        new($"the capture device has failed: {FFmpegLibrary.Describe(error)}", MediaProblem.Device);

    /// <summary>Call it after FFmpeg has closed the device.</summary>
    public abstract void Dispose();

    /// <summary>False only if the device says so.</summary>
    protected abstract bool HasSignal(bool bufferCame);

    /// <summary>Why waiting will bring no picture, if that is known.</summary>
    protected abstract MediaException? KnownFailure();

    /// <summary>How many pictures the device has left out before this packet, where it tells. It may empty the packet.</summary>
    protected virtual long Inspect(AVPacket* packet) => 0;

    protected void NoteOutage(string cause)
    {
        if (next.Outage is null)
        {
            next = next with { Outage = cause };
            OnOutage?.Invoke(cause);
        }
    }

    private void NotePicture(AVPacket* packet)
    {
        next = next with { Lost = next.Lost + Inspect(packet) + (packet->size == 0 ? 1 : 0) };
        if (packet->size == 0)
        {
            return;
        }

        if (next != default)
        {
            // Both kinds of device count in microseconds.
            notes.Enqueue((packet->pts, next));
        }

        next = default;
        LastPicture = Watched;
    }

    private void Advance()
    {
        var now = Stopwatch.GetTimestamp();
        var step = Stopwatch.GetElapsedTime(checkedAt, now);
        Watched += step < LongestStep ? step : LongestStep;
        checkedAt = now;
    }
}
