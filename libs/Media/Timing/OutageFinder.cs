using Framewatch.Frames;

namespace Framewatch.Media;

/// <summary>A stretch of a stream that has no picture.</summary>
public sealed record PictureOutage(TimeSpan Lasted, bool Scrambled)
{
    /// <summary>Where it is known, such as the HTTP status of a missing segment.</summary>
    public string? Cause { get; init; }
}

/// <summary>
/// Finds where a transport stream's picture is missing. A broadcast has a steady rate, so a pause in it is a fault,
/// unlike one in a screen recording.
/// </summary>
internal sealed class OutageFinder(Demuxer demuxer, int video, Timeline timeline)
{
    private static readonly TimeSpan MinOutage = TimeSpan.FromSeconds(1);

    private TimeSpan? end;
    private TimeSpan shown;

    public PictureOutage? Before(Frame frame)
    {
        var gap = frame.Time - end;
        end = frame.Time + frame.Duration;
        shown = shown + frame.Duration;
        return gap >= MinOutage + frame.Duration ? Found(gap.Value, demuxer.PacketsOf(video).Scrambled) : null;
    }

    /// <summary>Sound that goes on, or packets that are scrambled, show that the stream outlasted its picture.</summary>
    public PictureOutage? AtEnd()
    {
        var tail = demuxer.PacketsOf(video).ScrambledInARow;
        return timeline.Furthest - end is { } heard && heard > SoundTrack.MaxSkew ? Found(heard, tail)
            : TimeOf(tail) >= MinOutage ? Found(TimeOf(tail), tail)
            : null;
    }

    private PictureOutage? Found(TimeSpan lasted, long scrambledPackets) =>
        demuxer is { Transport: null, IsSegmented: false }
            ? null
            : new PictureOutage(lasted, TimeOf(scrambledPackets) > lasted / 10);

    /// <summary>Scrambled packets hide their timestamps, so this takes them to come at the rate of the clear ones.</summary>
    private TimeSpan TimeOf(long packets) => shown * packets / Math.Max(1, demuxer.PacketsOf(video).Clear);
}
