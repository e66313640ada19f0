using FFmpeg.AutoGen;
using Framewatch.Frames;

namespace Framewatch.Media;

/// <summary>Decodes what one demuxer gives: a whole input, or one part of an HLS stream. Times are the part's own.</summary>
internal sealed unsafe class PartReader : IDisposable
{
    /// <summary>In a broadcast format a longer step is a splice; in a file format it is a pause, and is kept.</summary>
    private static readonly TimeSpan MaxBroadcastGap = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan MaxFileGap = TimeSpan.FromDays(1);

    /// <summary>
    /// A stream that refreshes its picture bit by bit may have no key frames; it is taken after this many packets.
    /// </summary>
    private const int MaxPacketsBeforeKey = 125;

    /// <summary>Packets between two checks of the programme's codecs.</summary>
    private const int CodecCheckInterval = 10;

    private readonly SoundTrack? sound;
    private readonly SoundTrack? rightSound;
    private readonly Action onVideoPacket;
    private readonly LossFinder<Frame> losses = new();
    private AVPacket* packet;
    private int packetsRead;
    private int packetsBeforeKey;
    private bool hasStarted;
    private bool ended;

    /// <summary>Takes over the demuxer, even if it fails. A later part, such as an advert, need not have every track.</summary>
    public PartReader(Demuxer demuxer, MediaInput input, Action onVideoPacket, bool isLater = false)
    {
        Demuxer = demuxer;
        this.onVideoPacket = onVideoPacket;
        packet = ffmpeg.av_packet_alloc();
        try
        {
            Tracks = TrackChoice.Make(demuxer, input, requireSoundTrack: !isLater);
            Tracks.IgnoreOthers(demuxer);

            // A grabber's timestamps are a clock's, so a step in them is always time that has passed.
            var splices = demuxer.Grabber is null
                && (demuxer.IsLive || (demuxer.Context->iformat->flags & ffmpeg.AVFMT_TS_DISCONT) != 0);
            Timeline = new Timeline(splices ? MaxBroadcastGap : MaxFileGap);
            Pictures = new PictureTrack(demuxer, Tracks.Video, input, Timeline);
            Outages = new OutageFinder(demuxer, Tracks.Video, Timeline);
            sound = OpenSound(Tracks.Sound);
            rightSound = OpenSound(Tracks.RightSound);
            hasStarted = !demuxer.IsLive && !demuxer.IsSegmented;
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public Demuxer Demuxer { get; }

    public TrackChoice Tracks { get; private set; }

    public Timeline Timeline { get; }

    public PictureTrack Pictures { get; }

    public OutageFinder Outages { get; }

    /// <summary>What a grabber lost, or had no signal for, before the picture that was given last.</summary>
    public GrabberNote Before { get; private set; }

    /// <summary>Null at the end.</summary>
    public Frame? NextPicture() => Demuxer.Grabber is { } grabber ? NextGrabbed(grabber) : NextDecoded();

    public SoundBlock? SoundOf(Frame frame)
    {
        var end = frame.Time + frame.Duration;
        while ((sound?.IsAwaited(end) == true || rightSound?.IsAwaited(end) == true)
            && !Pictures.IsAheadBy(SoundTrack.MaxSkew, frame.Duration))
        {
            ReadPacket();
        }

        return SoundConverter.Pair(sound?.Take(frame.Time, end), rightSound?.Take(frame.Time, end));
    }

    public void Dispose()
    {
        var spare = packet;
        packet = null;
        if (spare != null)
        {
            ffmpeg.av_packet_free(&spare);
            while (losses.Take(ended: true) is var (frame, _))
            {
                frame.Dispose();
            }

            sound?.Dispose();
            rightSound?.Dispose();
            Pictures?.Dispose();
            Demuxer.Dispose();
        }
    }

    private Frame? NextDecoded()
    {
        Frame? frame;
        while ((frame = Pictures.Next(ended)) is null && !ended)
        {
            ReadPacket();
        }

        return frame;
    }

    private Frame? NextGrabbed(Grabber grabber)
    {
        var taken = losses.Take(ended: false);
        while (taken is null && NextDecoded() is { } decoded)
        {
            Demuxer.RestartStallTimer();
            losses.Add(decoded, decoded.Time, decoded.Duration, grabber.TakeNote(decoded.SourceTime));
            taken = losses.Take(ended: false);
        }

        taken ??= losses.Take(ended: true);
        Before = taken?.Before ?? default;
        taken?.Item.Duration = losses.Period;
        return taken?.Item;
    }

    /// <summary>Sound that cannot be decoded is no reason to refuse the picture.</summary>
    private SoundTrack? OpenSound(int? index)
    {
        try
        {
            return index is null ? null : new SoundTrack(Demuxer.Stream(index.Value), Timeline);
        }
        catch (MediaException)
        {
            return null;
        }
    }

    private void ReadPacket()
    {
        if (++packetsRead % CodecCheckInterval == 0 && Demuxer.Tuning is { HasNewCodecs: true })
        {
            throw new MediaException("the programme has changed its codecs", MediaProblem.Changed);
        }

        ended = !Demuxer.Read(packet);
        Tracks = ended ? Tracks : Tracks.Following(Demuxer, packet->stream_index);
        if (ended)
        {
            sound?.Decode(null);
            rightSound?.Decode(null);
        }
        else if (packet->stream_index == Tracks.Sound || packet->stream_index == Tracks.RightSound)
        {
            (packet->stream_index == Tracks.Sound ? sound : rightSound)?.Decode(packet);
        }
        else if (packet->stream_index == Tracks.Video && packet->size > 0)
        {
            // A stream is joined anywhere, and the pictures before its next key frame would look damaged.
            if (!hasStarted)
            {
                hasStarted = (packet->flags & ffmpeg.AV_PKT_FLAG_KEY) != 0 || packetsBeforeKey >= MaxPacketsBeforeKey;
                packetsBeforeKey++;
            }

            if (hasStarted)
            {
                Pictures.Add(packet);
            }

            onVideoPacket();
        }
        else if (packet->stream_index == Tracks.Video && Demuxer.Grabber is not null)
        {
            // A damaged buffer shows that the box is still sending.
            onVideoPacket();
        }

        ffmpeg.av_packet_unref(packet);
    }
}
