namespace Framewatch.Analysis;

/// <summary>When things last happened in a channel's picture and sound, for all its scene rules. Times are in seconds.</summary>
internal sealed class RecentScene
{
    /// <summary>The sound is silent from this level down, in dBFS.</summary>
    public const double SilentDb = -60;

    // Sound is cut off if it falls silent from this level. A fade or an echo sinks more slowly than the peak that is held.
    private const double CutOffFromDb = -48;
    private const double PeakFallDbPerSecond = 100;

    private const double Never = double.NegativeInfinity;

    private State now = new(Began: 0, Cut: Never, Fade: Never, Cuts: 0, SoundCutOff: Never, SoundPeak: SilentDb, IsSilent: true);

    /// <summary>
    /// A measure needs up to this long to pass its threshold, so a fault that begins by then was there from the start.
    /// </summary>
    public static TimeSpan Opening { get; } = TimeSpan.FromSeconds(1);

    public double LastCut => now.Cut;

    public double LastFade => now.Fade;

    /// <summary>How many cuts there have been.</summary>
    public int Cuts => now.Cuts;

    /// <summary>When the sound last went from loud to silent at once.</summary>
    public double SoundCutOff => now.SoundCutOff;

    /// <summary>Whether a fault that begins at this time came with the first pictures, or the first after a gap.</summary>
    public bool IsOpening(double time) => time - now.Began < Opening.TotalSeconds;

    public void Add(FrameResult result, in SceneCues cues, bool followsLast)
    {
        var time = result.Time.TotalSeconds;
        var level = cues.SoundLevel ?? SilentDb;
        var peak = Math.Max(level, now.SoundPeak - PeakFallDbPerSecond * result.Duration.TotalSeconds);
        var isSilent = level <= SilentDb;
        now = new State(
            Began: followsLast ? now.Began : time,
            Cut: cues.IsCut ? time : now.Cut,
            Fade: cues.IsFading ? time : now.Fade,
            Cuts: now.Cuts + (cues.IsCut ? 1 : 0),
            SoundCutOff: isSilent && !now.IsSilent && peak >= CutOffFromDb ? time : now.SoundCutOff,
            SoundPeak: peak,
            IsSilent: isSilent);
    }

    public void Keep(Snapshot state) => state.Keep(ref now);

    private readonly record struct State(
        double Began, double Cut, double Fade, int Cuts, double SoundCutOff, double SoundPeak, bool IsSilent);
}
