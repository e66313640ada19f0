using Framewatch.Frames;

namespace Framewatch.Analysis;

/// <summary>What a detector measures and raises, and how to make one for a channel.</summary>
internal sealed record DetectorInfo(Metric[] Metrics, AlarmKind[] Alarms, Func<SimdLevel, Detector> Create);

/// <summary>Turns a frame into values. One instance serves one channel.</summary>
internal abstract class Detector
{
    /// <summary>Called once for each frame, in order, so it may keep state from frame to frame.</summary>
    public abstract void Measure(Frame frame, Profile profile, FrameResult result);
}
