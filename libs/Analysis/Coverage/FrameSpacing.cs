namespace Framewatch.Analysis;

/// <summary>The time from the end of one frame to the start of the next, by the node's clock and by the source's.</summary>
/// <param name="Captured">Seconds by the time of capture.</param>
/// <param name="Media">Seconds by media time.</param>
/// <param name="FrameDuration">Of the earlier frame, in seconds.</param>
public readonly record struct FrameSpacing(double Captured, double Media, double FrameDuration)
{
    /// <summary>
    /// A frame may come this many seconds late with nothing lost: decoders give frames in bursts, and a node catches up after
    /// a short delay. A node reports a source that stalls well before that.
    /// </summary>
    public const double MostJitter = 2;

    /// <summary>Timestamps are rounded, and some cadences are uneven, so one picture's time more is not yet a pause.</summary>
    private const double LeastPauseInFrames = 1.5;

    /// <summary>Film that is pulled down to 60 Hz shows every other picture for three frames' time, 33 ms too long.</summary>
    private const double LeastPauseInSeconds = 0.06;

    /// <summary>Too long for jitter: the time in between was not analysed.</summary>
    public bool IsBreak => Captured > MostJitter;

    /// <summary>The source's own timestamps account for the break.</summary>
    public bool IsSourcesBreak => IsBreak && Captured - Media <= MostJitter && Media > Captured / 2;

    /// <summary>
    /// The seconds for which the source's timestamps show no picture, where that is no break. The times of capture cannot
    /// confirm it: a decoder holds its last pictures back until the stream goes on, so their hole comes a few frames earlier.
    /// </summary>
    public double Pause =>
        !IsBreak && Media <= MostJitter && Media >= Math.Max(LeastPauseInFrames * FrameDuration, LeastPauseInSeconds) ? Media : 0;
}
