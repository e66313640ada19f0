using Framewatch.Server.Model;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Pipeline;

/// <summary>Makes rows of the engine's segments, carrying on the one that an earlier stream left unfinished.</summary>
internal sealed class SegmentLog(Claim claim)
{
    private readonly List<StoredFrame> frames =
        claim.Recent.FindAll(frame => frame.Number >= Segment.FirstFrameOf(claim.Recent[^1].Number));

    private bool unsaved;

    /// <param name="frame">The next frame.</param>
    /// <param name="ended">The segment before it, if it begins another.</param>
    /// <param name="commit">Gets the rows.</param>
    public void Add(MeasuredFrame frame, Segment? ended, Commit commit)
    {
        if (ended is not null)
        {
            // A segment that ends in a gap has missed more frames than when it was last saved.
            unsaved |= ended.Missed > 0;
            WriteTo(ended, commit);
            frames.Clear();
        }

        frames.Add(StoredFrame.Of(frame));
        commit.Frames.Add(frames[^1]);
        unsaved = true;
    }

    /// <summary>Adds the segment as far as it has got.</summary>
    public void WriteTo(Segment? segment, Commit commit)
    {
        // Retention may have removed the frames while their node was away.
        if (unsaved && segment is not null && frames.Count > 0)
        {
            commit.Segments.Add(SegmentRow.Of(claim.Run, segment, frames, claim.MetricSet));
        }

        unsaved = false;
    }
}
