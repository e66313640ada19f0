namespace Framewatch.Server;

/// <summary>Gathers a run's frames into segment rows, carrying on the one that an earlier stream left unfinished.</summary>
internal sealed class SegmentLog
{
    private readonly Claim claim;
    private readonly SegmentBuilder builder = new();
    private readonly List<StoredFrame> frames = new(Segment.Length);
    private bool unsaved;

    public SegmentLog(Claim claim, PlmsLimits limits)
    {
        this.claim = claim;
        foreach (var frame in claim.Recent.Where(frame => frame.Number >= Segment.FirstFrameOf(claim.Recent[^1].Number)))
        {
            builder.Add(frame.ToResult(), frame.State, limits);
            frames.Add(frame);
        }
    }

    public void Add(MeasuredFrame frame, PlmsLimits limits, Commit commit)
    {
        var before = builder.Current;
        if (builder.Add(frame.Result, frame.State, limits) is { } ended)
        {
            if (unsaved || ended != before)
            {
                commit.Segments.Add(SegmentRow.Of(claim.Run, ended, frames, claim.MetricSet));
            }

            frames.Clear();
        }

        frames.Add(StoredFrame.Of(frame));
        commit.Frames.Add(frames[^1]);
        unsaved = true;
    }

    /// <summary>Adds the open segment, as far as it has got.</summary>
    public void Seal(Commit commit)
    {
        if (unsaved)
        {
            commit.Segments.Add(SegmentRow.Of(claim.Run, builder.Current!, frames, claim.MetricSet));
            unsaved = false;
        }
    }
}
