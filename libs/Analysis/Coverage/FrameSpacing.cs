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

    /// <summary>Too long for jitter: the time in between was not analysed.</summary>
    public bool IsBreak => Captured > MostJitter;

    /// <summary>The source's own timestamps account for the break.</summary>
    public bool IsSourcesBreak => IsBreak && Captured - Media <= MostJitter && Media > Captured / 2;

    /// <summary>The seconds for which the source's timestamps show no picture, where that is no break.</summary>
    public double Pause => !IsBreak && Media >= LeastPauseInFrames * FrameDuration ? Math.Clamp(Captured, 0, Media) : 0;
}
