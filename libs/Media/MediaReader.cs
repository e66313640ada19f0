using Framewatch.Frames;
using Framewatch.Transport;

namespace Framewatch.Media;

/// <summary>
/// Reads an input's frames, each with its sound, from one thread. The same bytes always give the same frames, so a
/// node and <c>analyze</c> measure the same.
/// </summary>
public sealed class MediaReader : IDisposable
{
    private readonly MediaInput input;
    private readonly CancellationToken cancellation;
    private readonly HlsStream? hls;
    private readonly SoundRendition? rendition;
    private readonly SoundDevice? soundDevice;
    private PartReader part;

    /// <summary>What turns the part's times into the input's; null until the part has given a frame.</summary>
    private TimeSpan? shift;
    private TimeSpan end;
    private TimeSpan? lastStamp;

    /// <summary>Why a grabber had no signal before it was opened again for a new mode, if it had none.</summary>
    private string? outageBeforePart;
    private long count;
    private long videoPackets;
    private bool hasReopened;
    private bool disposed;

    private MediaReader(MediaInput input, CancellationToken cancellation)
    {
        this.cancellation = cancellation;
        var demuxer = Demuxer.Open(input, cancellation);
        hls = demuxer.Hls;

        // What the ladder has chosen is not chosen again inside its segments.
        this.input = hls is null
            ? input with { Program = demuxer.Tuning?.Program ?? input.Program }
            : input with { Program = null, Variant = null, SoundTrack = hls.SoundIsChosen ? null : input.SoundTrack };
        rendition = hls?.Sound is { } feed ? new SoundRendition(feed, input, cancellation) : null;
        try
        {
            part = OpenPart(demuxer, isLater: false);
            soundDevice = input.Sound is { } device ? new SoundDevice(device, cancellation) : null;
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Raised inside <see cref="Read"/>, with the cause, as soon as the next pictures are known to be missing.</summary>
    public event Action<string>? PicturesMissing;

    /// <summary>False for files and generators, which can be played again from their start.</summary>
    public bool IsLive => Demuxer.IsLive;

    /// <summary>Frames arrive at their own rate. Files and HLS come as fast as they are read.</summary>
    public bool SetsPace => Demuxer.IsLive && !Demuxer.IsSegmented;

    /// <summary>The input has timed out. Frames that <see cref="Read"/> still gives were buffered before that.</summary>
    public bool HasStalled => Demuxer.HasStalled;

    /// <summary>
    /// Where the stream had no picture just before what <see cref="Read"/> gave last, be that a frame or the end.
    /// </summary>
    public PictureOutage? Outage { get; private set; }

    /// <summary>Pictures beyond the limits that were left out just before what <see cref="Read"/> gave last.</summary>
    public (long Pictures, string Reason)? Skipped { get; private set; }

    /// <summary>
    /// Pictures that the capture device lost just before what <see cref="Read"/> gave last; 0 for other inputs.
    /// <see cref="Frame.Time"/> runs on through them, and <see cref="Frame.Number"/> does not.
    /// </summary>
    public long LostBefore { get; private set; }

    /// <summary>Rises while video arrives, even when frames wait for their sound. Any thread may read it.</summary>
    public long VideoPackets => Volatile.Read(ref videoPackets);

    /// <summary>The programme being read, where the input has any.</summary>
    /// <remarks>In HLS it is the variant's place in the ladder, as <see cref="MediaInput.Program"/> takes it.</remarks>
    public int? Program => hls?.Place ?? TransportProgram;

    /// <summary>Its number in the transport stream's own tables.</summary>
    public int? TransportProgram => part.Tracks.Program;

    /// <summary>FFmpeg's name for the video codec.</summary>
    public string Codec => part.Pictures.CodecName;

    /// <summary>The share that has been read, from 0 to 1, where the input has a known end.</summary>
    public double? Progress => (end / Demuxer.Duration ?? Demuxer.Progress) is { } share ? Math.Min(1, share) : null;

    /// <summary>
    /// The checks of what has been read; null unless the input is a plain transport stream. Any thread may ask them.
    /// </summary>
    public TransportMonitor? Monitor => Demuxer.Transport;

    /// <summary>The whole multiplex so far; null unless the input is a plain transport stream.</summary>
    public TransportReport? Transport => Monitor is null ? null : Monitor.Report() with { Network = Demuxer.Tuning?.Network };

    /// <summary>
    /// The programme's <see cref="TransportCounts.Faults"/> that lie within a few pictures of what was read last.
    /// </summary>
    public int TransportFaults { get; private set; }

    /// <summary>The programme's video is scrambled now. Any thread may read it.</summary>
    public bool IsScrambled => TransportProgram is not null && Monitor?.Programme(TransportProgram)?.Scrambled == true;

    private Demuxer Demuxer => part.Demuxer;

    /// <param name="input">What to open.</param>
    /// <param name="cancellation">Interrupts this call and every later <see cref="Read"/>.</param>
    /// <exception cref="MediaException">The input cannot be used.</exception>
    public static MediaReader Open(MediaInput input, CancellationToken cancellation = default) => new(input, cancellation);

    /// <summary>The next frame, which the caller disposes, or null at the end. Frames outlive the reader.</summary>
    /// <exception cref="MediaException">The input stalled or failed, or ended without a single picture.</exception>
    public Frame? Read()
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        TransportFaults = 0;
        Skipped = null;
        LostBefore = 0;
        var frame = NextPicture();
        while (frame is null && (NextPart() || NextMode()))
        {
            frame = NextPicture();
        }

        Outage = frame is null ? hls?.Pictures.TakeLoss(all: true) ?? part.Outages.AtEnd()
            : shift is null ? hls?.Pictures.TakeLoss(all: false)
            : null;
        var position = frame is null ? long.MaxValue : (hls?.Pictures.PartStart ?? 0) + part.Pictures.Position;
        TransportFaults = Monitor?.TakeFaults(TransportProgram, position) ?? 0;
        if (frame is null)
        {
            var failure = Demuxer.Failure ?? hls?.Pictures.Failure;
            if (failure?.Problem == MediaProblem.Stalled && IsScrambled)
            {
                throw MediaException.Scrambled();
            }

            failure ??= count > 0 ? null : new MediaException(part.Pictures.Refusal ?? Outage?.Cause ?? NothingDecoded());
            return failure is null ? null : throw failure;
        }

        if (Demuxer.Grabber is not null && count > 0)
        {
            AccountForGrabber(frame);
        }

        try
        {
            if (shift is null)
            {
                rendition?.Restart(hls!.Pictures.List.Splices);
            }

            frame.Sound = soundDevice?.Take((1 + LostBefore) * frame.Duration)
                ?? (rendition is null ? part.SoundOf(frame) : rendition.SoundOf(frame));
        }
        catch
        {
            frame.Dispose();
            throw;
        }

        var pause = part.Outages.Before(frame);
        shift ??= end + (count > 0 ? Outage?.Lasted ?? default : default) - frame.Time;
        Outage ??= pause;
        frame.Time += shift.Value;
        lastStamp = frame.SourceTime;
        end = frame.Time + frame.Duration;
        frame.Number = count++;
        return frame;
    }

    public void Dispose()
    {
        if (!disposed)
        {
            disposed = true;
            soundDevice?.Dispose();
            rendition?.Dispose();
            part?.Dispose();
            hls?.Pictures.EndPart();
        }
    }

    private string NothingDecoded() => IsLive && Demuxer.FormatName.Contains("mp4", StringComparison.Ordinal)
        ? "no video could be decoded: an MP4 or MOV that comes through a pipe must have its index first; name the file"
        : "no video could be decoded: it holds no whole picture";

    private void CountVideoPacket() => Interlocked.Increment(ref videoPackets);

    private PartReader OpenPart(Demuxer demuxer, bool isLater)
    {
        demuxer.Grabber?.OnOutage = cause => PicturesMissing?.Invoke(cause);
        return new PartReader(demuxer, input, CountVideoPacket, isLater);
    }

    /// <summary>A hole before a grabber's frame is an outage if the signal was missing, and otherwise a loss.</summary>
    private void AccountForGrabber(Frame frame)
    {
        var (lost, cause) = part.Before;
        if (shift is null)
        {
            // The device's clock has run on while it was opened again.
            var pause = frame.SourceTime - lastStamp - frame.Duration is { Ticks: > 0 } passed ? passed : default;
            shift = end + pause - frame.Time;
            lost = (long)Math.Round(pause / frame.Duration);
            cause ??= outageBeforePart;
        }

        var hole = frame.Time + shift.Value - end;
        LostBefore = cause is null ? lost : 0;
        Outage = cause is null || hole < frame.Duration / 2 ? null : new PictureOutage(hole, Scrambled: false) { Cause = cause };
    }

    /// <summary>Opens a grabber again whose signal has changed its mode. False if that is not why it has ended.</summary>
    private bool NextMode()
    {
        // A device that changes again before it has given a picture is left to the caller, who can wait.
        if (Demuxer is not { Grabber: { } grabber, Failure.Problem: MediaProblem.Changed } || (shift is null && hasReopened))
        {
            return false;
        }

        outageBeforePart = grabber.Outage;
        hasReopened = true;
        part.Dispose();
        part = OpenPart(Demuxer.Open(input, cancellation), isLater: true);
        shift = null;
        return true;
    }

    private Frame? NextPicture()
    {
        Demuxer.RestartStallTimer(timeouts: count == 0 || (shift is null && input.IsV4l2) ? 2 : 1);
        var refused = part.Pictures.Refused;
        var frame = part.NextPicture();
        Skipped = part.Pictures.Refused > refused ? (part.Pictures.Refused - refused, part.Pictures.Refusal!) : Skipped;
        return frame;
    }

    /// <summary>Goes on to the next part of an HLS stream that can be read. False if there is none.</summary>
    private bool NextPart()
    {
        if (hls?.Pictures is not { } feed || Demuxer.Failure is not null)
        {
            return false;
        }

        if (shift is null)
        {
            feed.Reject("no picture could be decoded");
        }

        var found = false;
        while (!found && feed.StartPart(waits: true, PicturesMissing))
        {
            try
            {
                var next = OpenPart(Demuxer.OpenPart(input, feed, cancellation), isLater: true);
                part.Dispose();
                part = next;
                shift = null;
                found = true;
            }
            catch (MediaException error) when (error.Problem != MediaProblem.FFmpeg)
            {
                feed.Reject(error.Message);
            }
        }

        return found;
    }
}
