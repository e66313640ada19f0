using FFmpeg.AutoGen;
using Framewatch.Frames;

namespace Framewatch.Media;

/// <summary>Sound that has a playlist of its own. It is read as far as the pictures need it, and matched by timestamp.</summary>
internal sealed unsafe class SoundRendition(SegmentFeed feed, MediaInput input, CancellationToken cancellation) : IDisposable
{
    private static readonly TimeSpan MaxGap = TimeSpan.FromSeconds(10);

    private AVPacket* packet = ffmpeg.av_packet_alloc();
    private Demuxer? demuxer;
    private SoundTrack? track;
    private int index;
    private long splices;
    private long wantedSplices;
    private bool partEnded;

    /// <summary>The pictures have begun a new part, after so many discontinuities.</summary>
    public void Restart(long pictureSplices)
    {
        wantedSplices = pictureSplices;
        if (splices != wantedSplices)
        {
            ClosePart();
        }
    }

    public SoundBlock? SoundOf(Frame frame)
    {
        var end = frame.Time + frame.Duration;
        demuxer?.RestartStallTimer();
        while (track?.Reaches(end) != true && ((demuxer is not null && !partEnded) || OpenPart()))
        {
            partEnded = !demuxer!.Read(packet);
            if (partEnded || packet->stream_index == index)
            {
                track!.Decode(partEnded ? null : packet);
            }

            ffmpeg.av_packet_unref(packet);
        }

        return track is null ? new SoundBlock(48_000, 2, default) : track.Take(frame.Time, end);
    }

    public void Dispose()
    {
        ClosePart();
        feed.EndPart();
        var spare = packet;
        packet = null;
        ffmpeg.av_packet_free(&spare);
    }

    private void ClosePart()
    {
        track?.Dispose();
        demuxer?.Dispose();
        track = null;
        demuxer = null;
    }

    /// <summary>Never waits for a playlist, since missing sound must not hold up the picture.</summary>
    private bool OpenPart()
    {
        while (feed.List.Peek() is { } next && feed.List.Splices + (next.IsDiscontinuity ? 1 : 0) is var segmentSplices
            && segmentSplices <= wantedSplices)
        {
            if (segmentSplices < wantedSplices)
            {
                feed.List.Advance();
            }
            else if (!feed.StartPart(waits: false))
            {
                break;
            }
            else if (TryPart())
            {
                return true;
            }
        }

        return false;
    }

    private bool TryPart()
    {
        ClosePart();
        try
        {
            splices = feed.List.Splices;
            demuxer = Demuxer.OpenPart(input, feed, cancellation);
            index = TrackChoice.MainSound(demuxer) ?? throw new MediaException("there is no sound in it");
            track = new SoundTrack(demuxer.Stream(index), new Timeline(MaxGap)) { Shift = feed.BareSoundStart ?? default };
            partEnded = false;
            return true;
        }
        catch (MediaException)
        {
            // The frames get no sound, which raises the alarm.
            ClosePart();
            return false;
        }
    }
}
