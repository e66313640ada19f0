using FFmpeg.AutoGen;
using Framewatch.Frames;

namespace Framewatch.Media;

/// <summary>The sound that is muxed with the picture, shared out among the frames by timestamp alone.</summary>
internal sealed unsafe class SoundTrack : IDisposable
{
    /// <summary>How far apart a multiplex may carry a picture and its sound.</summary>
    public static readonly TimeSpan MaxSkew = TimeSpan.FromSeconds(2);

    /// <summary>
    /// A demuxer keeps a stopped track's last packets until the input ends. They do not mean that it has resumed.
    /// </summary>
    private static readonly TimeSpan MaxLeftOver = TimeSpan.FromSeconds(0.75);

    private readonly TrackDecoder decoder;
    private readonly TrackClock<SoundBlock> clock;
    private readonly SoundQueue queue = new();
    private TimeSpan? firstPicture;
    private TimeSpan? lostAt;
    private bool ended;

    public SoundTrack(AVStream* stream, Timeline timeline)
    {
        decoder = new TrackDecoder(stream);
        clock = new TrackClock<SoundBlock>(timeline, queue.Add);
    }

    /// <summary>Added to every timestamp.</summary>
    public TimeSpan Shift { get; init; }

    private bool IsLost => lostAt is { } time && !(queue.End > time + MaxLeftOver);

    /// <summary>Takes a packet, or null at the end of the input.</summary>
    public void Decode(AVPacket* packet)
    {
        decoder.Send(packet);
        while (decoder.Receive())
        {
            if (SoundConverter.Convert(decoder.Frame) is { } block)
            {
                var stamp = decoder.FrameTime + Shift;
                clock.Add(block with { SourceTime = stamp }, stamp, SoundQueue.DurationOf(block));
            }
        }

        if (packet == null)
        {
            clock.Flush();
            ended = true;
        }
    }

    /// <summary>Whether reading on may bring sound from before <paramref name="end"/>. Lost sound is not waited for.</summary>
    public bool IsAwaited(TimeSpan end) => !IsLost && !ended && !Reaches(end);

    public bool Reaches(TimeSpan end) => queue.End >= end;

    /// <summary>
    /// A recording is cut through picture and sound at different times. Frames that only lack sound for that reason get
    /// null, so that they do not look like a track that stopped.
    /// </summary>
    public SoundBlock? Take(TimeSpan start, TimeSpan end)
    {
        if (firstPicture is null)
        {
            firstPicture = start;
            queue.TakeUntil(start);
        }

        var block = queue.TakeUntil(IsLost ? TimeSpan.MinValue : end);
        lostAt = IsAwaited(end) ? queue.End ?? start : lostAt;
        var beforeFirst = queue.Start >= start && queue.Start - firstPicture <= MaxSkew;
        var heardUntil = queue.End ?? firstPicture;
        var afterLast = ended && !IsLost && heardUntil < end && end - heardUntil <= MaxSkew;
        return block.Length == 0 && (beforeFirst || afterLast) ? null : block;
    }

    public void Dispose() => decoder.Dispose();
}
