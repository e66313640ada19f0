namespace Framewatch.Analysis;

/// <summary>What a detector measures and raises, and how to make one for a channel.</summary>
internal sealed record DetectorInfo(Metric[] Metrics, AlarmKind[] Alarms, Func<SimdLevel, IDetector> Create)
{
    /// <summary>Metrics of earlier detectors that it reads from the result.</summary>
    public IReadOnlyList<string> Reads { get; init; } = [];
}

/// <summary>
/// Turns frames into values. One instance serves one channel and sees its frames in order, so it may keep state.
/// </summary>
internal interface IDetector
{
    /// <summary>Asks new working memory for the passes that this detector reads.</summary>
    void Require(FrameWork work);

    void Measure(Frame frame, FrameWork work, Profile profile, FrameResult result);

    /// <summary>
    /// Saves or restores all that it remembers of earlier frames. Before restoring, it has measured the frame at which it
    /// was saved, as a first frame, so it may leave out what that frame alone gives. Where that frame is lost, the next
    /// frame has no previous one.
    /// </summary>
    void Keep(Snapshot state)
    {
    }
}

/// <summary>A detector that needs no pass of the picture.</summary>
internal abstract class Detector : IDetector
{
    public abstract void Measure(Frame frame, Profile profile, FrameResult result);

    public virtual void Keep(Snapshot state)
    {
    }

    void IDetector.Require(FrameWork work)
    {
    }

    void IDetector.Measure(Frame frame, FrameWork work, Profile profile, FrameResult result) => Measure(frame, profile, result);
}

/// <summary>A detector that reads a pass. Its own work is done in order, on one thread, so it should be light.</summary>
internal abstract class Detector<TPass> : IDetector
    where TPass : Pass, IPass<TPass>
{
    public virtual void Require(FrameWork work) => work.Pass<TPass>();

    public void Measure(Frame frame, FrameWork work, Profile profile, FrameResult result) =>
        Measure(work.Pass<TPass>(), work, result);

    public virtual void Keep(Snapshot state)
    {
    }

    /// <summary>State from earlier frames must be dropped when <see cref="FrameWork.HasPrevious"/> is false.</summary>
    protected abstract void Measure(TPass pass, FrameWork work, FrameResult result);
}
