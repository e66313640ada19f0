using FFmpeg.AutoGen;
using Framewatch.Frames;

namespace Framewatch.Media;

/// <summary>Turns a stream's packets into frames whose times are on the input's <see cref="Timeline"/>.</summary>
internal sealed unsafe class PictureTrack : IDisposable
{
    private readonly Demuxer demuxer;
    private readonly AVStream* stream;
    private readonly TrackDecoder decoder;
    private readonly PictureConverter converter = new();
    private readonly FieldWeaver weaver = new();
    private readonly PacketQueue packets = new();
    private readonly Queue<Frame> placed = new();
    private readonly TrackClock<Frame> clock;
    private readonly FrameRate rate;
    private TimeSpan? lastStamp;
    private bool flushed;

    public PictureTrack(Demuxer demuxer, int index, MediaInput input, Timeline timeline)
    {
        this.demuxer = demuxer;
        stream = demuxer.Stream(index);
        decoder = new TrackDecoder(stream, input, demuxer.Grabber?.DecoderOptions);
        var announced = ffmpeg.av_q2d(ffmpeg.av_guess_frame_rate(demuxer.Context, stream, null));
        rate = new FrameRate(announced, demuxer.IsTimedByArrival);
        clock = new TrackClock<Frame>(timeline, (frame, time) =>
        {
            frame.Time = time;
            placed.Enqueue(frame);
        });
    }

    public string CodecName => decoder.CodecName;

    public string? Refusal => converter.Refusal;

    /// <summary>How many pictures have been left out for a <see cref="Refusal"/>.</summary>
    public long Refused { get; private set; }

    /// <summary>The bytes of the input before this one have been decoded.</summary>
    public long Position => packets.SentPosition;

    public void Add(AVPacket* packet) => packets.Add(packet);

    /// <summary>Whether the packets that wait reach further than <paramref name="span"/> past the last frame.</summary>
    public bool IsAheadBy(TimeSpan span, TimeSpan frameDuration)
    {
        // Each packet lasts at least a field. That bound serves where timestamps are missing, and keeps a damaged one from
        // counting.
        var atLeast = packets.Count * frameDuration / 2;
        var stamped = decoder.ToTime(packets.NewestTimestamp) - lastStamp;
        return packets.IsFull || atLeast > span || (stamped > span && 3 * atLeast > span);
    }

    /// <summary>Null when it needs another packet or, once the input has ended, when it has given everything.</summary>
    public Frame? Next(bool inputEnded)
    {
        while (placed.Count == 0)
        {
            if (decoder.Receive())
            {
                Place(decoder.Frame);
            }
            else if (packets.Count > 0)
            {
                packets.SendOldest(decoder);
            }
            else if (inputEnded && !flushed)
            {
                flushed = true;
                decoder.Send(null);
            }
            else
            {
                if (inputEnded)
                {
                    clock.Flush();
                }

                break;
            }
        }

        return placed.TryDequeue(out var frame) ? frame : null;
    }

    public void Dispose()
    {
        clock.Flush();
        while (placed.TryDequeue(out var frame))
        {
            frame.Dispose();
        }

        packets.Dispose();
        weaver.Dispose();
        converter.Dispose();
        decoder.Dispose();
    }

    private void Place(AVFrame* picture)
    {
        if (converter.Convert(picture) is not { } frame)
        {
            Refused++;
            return;
        }

        var stamp = decoder.FrameTime;
        if (CodecName == "hevc" && FFmpegLibrary.Fields.FieldsOf(picture) is (true, var isTop)
            && FieldWeaver.CanBeField(frame.Format))
        {
            if (weaver.Add(frame, isTop, stamp) is not { } woven)
            {
                return;
            }

            (frame, stamp) = woven;
        }

        // The container's aspect overrules the codec's, but only the codec's follows a change in mid-stream.
        var aspect = demuxer.Transport is null
            ? ffmpeg.av_guess_sample_aspect_ratio(demuxer.Context, stream, picture)
            : FFmpegLibrary.Fields.PixelAspectOf(picture);
        frame.PixelAspect = ffmpeg.av_q2d(aspect) is >= 0.1 and <= 10 and var ratio ? ratio : 1;
        frame.SourceTime = stamp;
        lastStamp = stamp;
        frame.Duration = rate.Next(lastStamp, frame.Format.Interlaced);
        clock.Add(frame, lastStamp, frame.Duration);
    }
}
