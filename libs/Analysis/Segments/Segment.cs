namespace Framewatch.Analysis;

/// <summary>
/// The frames numbered from a multiple of 50 up to the next: the "video sequence segment" of Milosavljevic and Zlokolica.
/// </summary>
/// <param name="FirstFrame">A multiple of <see cref="Length"/>, whether or not that frame was analysed.</param>
/// <param name="Frames">How many frames were analysed.</param>
/// <param name="Missed">How many frames up to the last analysed one, or to the segment's end once it is over, were not.</param>
/// <param name="Plms">Their equation 1; null when PLM was not measured.</param>
/// <param name="PlmsState">Their semaphore, from PLMS alone.</param>
/// <param name="State">The worst alarm shown on any of its frames; with none, unknown if frames were missed.</param>
public sealed record Segment(long FirstFrame, int Frames, int Missed, double? Plms, Health PlmsState, Health State)
{
    public const int Length = 50;

    public static long FirstFrameOf(long frame) => frame - frame % Length;
}
