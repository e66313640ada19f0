using FFmpeg.AutoGen;
using Framewatch.Frames;
using Framewatch.Transport;

namespace Framewatch.Media;

/// <summary>
/// Reads an input's frames, each with its sound, from one thread. The same bytes always give the same frames, so a
/// node and <c>analyze</c> measure the same.
/// </summary>
public sealed unsafe class MediaReader : IDisposable
{
    /// <summary>In a broadcast format a longer step is a splice; in a file format it is a pause, and is kept.</summary>
    private static readonly TimeSpan MaxBroadcastGap = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan MaxFileGap = TimeSpan.FromDays(1);

    /// <summary>
    /// A stream that refreshes its picture bit by bit may have no key frames; it is taken after this many packets.
    /// </summary>
    private const int MaxPacketsBeforeKey = 125;

    /// <summary>Packets between two looks at the programme's codecs.</summary>
    private const int CodecCheckInterval = 10;

    private readonly Demuxer demuxer;
    private readonly PictureTrack pictures;
    private readonly OutageFinder outages;
    private readonly SoundTrack? sound;
    private readonly SoundDevice? soundDevice;
    private TrackChoice tracks;
    private AVPacket* packet;
    private TimeSpan? origin;
    private TimeSpan position;
    private long count;
    private long videoPackets;
    private int packetsRead;
    private bool tuned;
    private bool ended;

    private MediaReader(MediaInput input, CancellationToken cancellation)
    {
        demuxer = Demuxer.Open(input, cancellation);
        try
        {
            packet = ffmpeg.av_packet_alloc();
            tracks = TrackChoice.Make(demuxer, demuxer.Tuning?.Program ?? input.Program);
            tracks = input.Sound is null ? tracks : tracks with { Sound = null };
            tracks.IgnoreOthers(demuxer);
            var splices = IsLive || (demuxer.Context->iformat->flags & ffmpeg.AVFMT_TS_DISCONT) != 0;
            var timeline = new Timeline(splices ? MaxBroadcastGap : MaxFileGap);
            pictures = new PictureTrack(demuxer, tracks.Video, input, timeline);
            outages = new OutageFinder(demuxer, tracks.Video, timeline);
            sound = tracks.Sound is { } index ? OpenSound(index, timeline) : null;
            soundDevice = input.Sound is { } device ? new SoundDevice(device, cancellation) : null;
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>False for files and generators, which can be played again from their start.</summary>
    public bool IsLive => demuxer.IsLive;

    /// <summary>Frames arrive at their own rate. Files and HLS come as fast as they are read.</summary>
    public bool SetsPace => demuxer.IsLive && !demuxer.IsSegmented;

    /// <summary>The input has been given up, and what <see cref="Read"/> still gives was held back from before that.</summary>
    public bool HasStalled => demuxer.HasStalled;

    /// <summary>
    /// Where the stream had no picture just before what <see cref="Read"/> gave last, be that a frame or the end.
    /// </summary>
    public PictureOutage? Outage { get; private set; }

    /// <summary>Pictures beyond the limits that were left out just before what <see cref="Read"/> gave last.</summary>
    public (long Pictures, string Reason)? Skipped { get; private set; }

    /// <summary>Rises while video arrives, even when frames wait for their sound. Any thread may read it.</summary>
    public long VideoPackets => Volatile.Read(ref videoPackets);

    /// <summary>The programme being read, where the input has any.</summary>
    public int? Program => tracks.Program;

    /// <summary>FFmpeg's name for the video codec.</summary>
    public string Codec => pictures.CodecName;

    /// <summary>The share that has been read, from 0 to 1, where the input has a known end.</summary>
    public double? Progress => (position / demuxer.Duration ?? demuxer.Progress) is { } share ? Math.Min(1, share) : null;

    /// <summary>
    /// The checks of what has been read; null unless the input is a plain transport stream. Any thread may ask them.
    /// </summary>
    public TransportMonitor? Monitor => demuxer.Transport;

    /// <summary>The whole multiplex so far; null unless the input is a plain transport stream.</summary>
    public TransportReport? Transport => Monitor is null ? null : Monitor.Report() with { Network = demuxer.Tuning?.Network };

    /// <summary>
    /// The programme's <see cref="TransportCounts.Faults"/> that lie within a few pictures of what was read last.
    /// </summary>
    public int TransportFaults { get; private set; }

    /// <summary>The programme's video is scrambled now. Any thread may read it.</summary>
    public bool IsScrambled => Program is not null && Monitor?.Programme(Program)?.Scrambled == true;

    /// <param name="input">What to open.</param>
    /// <param name="cancellation">Interrupts this call and every later <see cref="Read"/>.</param>
    /// <exception cref="MediaException">The input cannot be used.</exception>
    public static MediaReader Open(MediaInput input, CancellationToken cancellation = default) => new(input, cancellation);

    /// <summary>The next frame, which the caller disposes, or null at the end. Frames outlive the reader.</summary>
    /// <exception cref="MediaException">The input stalled or failed, or ended without a single picture.</exception>
    public Frame? Read()
    {
        ObjectDisposedException.ThrowIf(packet == null, this);
        TransportFaults = 0;
        demuxer.RestartStallTimer(timeouts: count == 0 ? 2 : 1);
        var refused = pictures.Refused;
        Frame? frame;
        while ((frame = pictures.Next(ended)) is null && !ended)
        {
            ReadPacket();
        }

        Skipped = pictures.Refused > refused ? (pictures.Refused - refused, pictures.Refusal!) : null;
        Outage = frame is null ? outages.AtEnd() : outages.Before(frame);
        TransportFaults = Monitor?.TakeFaults(Program, frame is null ? long.MaxValue : pictures.Position) ?? 0;
        if (frame is null)
        {
            if (demuxer.Failure?.Problem == MediaProblem.Stalled && IsScrambled)
            {
                throw MediaException.Scrambled();
            }

            var refusal = count > 0 ? null : pictures.Refusal ?? NothingDecoded();
            var failure = demuxer.Failure ?? (refusal is null ? null : new MediaException(refusal));
            return failure is null ? null : throw failure;
        }

        try
        {
            frame.Sound = soundDevice?.Take(frame.Duration) ?? SoundOf(frame);
        }
        catch
        {
            frame.Dispose();
            throw;
        }

        origin ??= frame.Time;
        position = frame.Time -= origin.Value;
        frame.Number = count++;
        return frame;
    }

    public void Dispose()
    {
        var spare = packet;
        packet = null;
        if (spare != null)
        {
            ffmpeg.av_packet_free(&spare);
            soundDevice?.Dispose();
            sound?.Dispose();
            pictures?.Dispose();
            demuxer.Dispose();
        }
    }

    private string NothingDecoded() => IsLive && demuxer.FormatName.Contains("mp4", StringComparison.Ordinal)
        ? "no video could be decoded: an MP4 or MOV that comes through a pipe must have its index first; name the file"
        : "no video could be decoded: it holds no whole picture";

    /// <summary>Sound that cannot be decoded is no reason to refuse the picture.</summary>
    private SoundTrack? OpenSound(int index, Timeline timeline)
    {
        try
        {
            return new SoundTrack(demuxer.Stream(index), timeline);
        }
        catch (MediaException)
        {
            return null;
        }
    }

    private SoundBlock? SoundOf(Frame frame)
    {
        var end = frame.Time + frame.Duration;
        while (sound is not null && sound.IsAwaited(end) && !pictures.IsAheadBy(SoundTrack.MaxSkew, frame.Duration))
        {
            ReadPacket();
        }

        return sound?.Take(frame.Time, end);
    }

    private void ReadPacket()
    {
        if (++packetsRead % CodecCheckInterval == 0 && demuxer.Tuning is { HasNewCodecs: true })
        {
            throw new MediaException("the programme has changed its codecs", MediaProblem.Changed);
        }

        ended = !demuxer.Read(packet);
        tracks = ended ? tracks : tracks.Following(demuxer, packet->stream_index);
        if (ended || packet->stream_index == tracks.Sound)
        {
            sound?.Decode(ended ? null : packet);
        }
        else if (packet->stream_index == tracks.Video && packet->size > 0)
        {
            // A live stream is joined anywhere, and the pictures before its next key frame would look damaged.
            tuned |= !IsLive || (packet->flags & ffmpeg.AV_PKT_FLAG_KEY) != 0 || videoPackets >= MaxPacketsBeforeKey;
            if (tuned)
            {
                pictures.Add(packet);
            }

            Volatile.Write(ref videoPackets, videoPackets + 1);
        }

        ffmpeg.av_packet_unref(packet);
    }
}
