using Framewatch.Frames;

namespace Framewatch.Node;

/// <summary>
/// Puts a channel's frames in its outbox, and turns those that find no room into gaps. It drops the newest, so that
/// what is kept has no hole, and a node that is cut off spends nothing on packing.
/// </summary>
internal sealed class OutboxFeeder(string channel, Outbox outbox, Func<LinkState> link, ILogger log) : IDisposable
{
    /// <summary>As many as the server puts in a segment.</summary>
    public const int GroupFrames = 50;

    /// <summary>After an overflow, waiting for this much room gives a few long gaps and not many short ones.</summary>
    private const double ResumeShare = 0.5;

    private Frame? previous;
    private long groupBytes;
    private Gap? gap;

    public void Add(Frame frame, DateTimeOffset captured)
    {
        var share = gap is null ? 1 : ResumeShare;
        if (!outbox.HasRoom(share) && !(link() == LinkState.Connected && outbox.MakeRoom(share)))
        {
            Drop(frame, captured);
            return;
        }

        CloseGap();

        // A group can only be forgotten whole, so it must be a small part of the outbox.
        if (frame.Number % GroupFrames == 0 || groupBytes > outbox.Capacity / 8 || previous?.Format != frame.Format)
        {
            EndGroup();
        }

        groupBytes += outbox.Add(frame, previous, captured);
        previous?.Dispose();
        previous = frame.Retain();
    }

    /// <summary>Reports the frames that were dropped so far.</summary>
    public void CloseGap()
    {
        if (gap is not null)
        {
            log.FramesDropped(channel, gap.Frames, gap.FirstFrame);
            outbox.Add(gap);
            gap = null;
        }
    }

    /// <summary>Reports frames that this machine lost before it could decode them.</summary>
    public void ReportLost(long first, long count, GapCause cause, DateTimeOffset start, DateTimeOffset end)
    {
        CloseGap();
        EndGroup();
        outbox.Add(new Gap
        {
            FirstFrame = first,
            Frames = count,
            Cause = cause,
            StartUtcUs = Wire.ToMicroseconds(start),
            EndUtcUs = Wire.ToMicroseconds(end),
        });
    }

    /// <summary>The channel's turn is over.</summary>
    public void Rest()
    {
        CloseGap();
        EndGroup();
        outbox.Rest();
    }

    public void Dispose() => EndGroup();

    private static string Explain(GapCause cause) => cause switch
    {
        GapCause.Backlog => "the link or the server is too slow",
        GapCause.Refused => "the servers refuse the channel",
        GapCause.SpoolFailed => "the spool cannot be written",
        _ => "no server can be reached",
    };

    private void Drop(Frame frame, DateTimeOffset captured)
    {
        if (gap is null)
        {
            var cause = outbox.HasSpoolFailed ? GapCause.SpoolFailed : link().ToCause();
            gap = new Gap { FirstFrame = frame.Number, Cause = cause, StartUtcUs = Wire.ToMicroseconds(captured) };
            log.BufferFull(channel, Explain(cause));
            EndGroup();
        }

        gap.Frames++;
        gap.EndUtcUs = Math.Max(gap.StartUtcUs, Wire.ToMicroseconds(captured + frame.Duration));
        outbox.NoteDropped(gap);
    }

    private void EndGroup()
    {
        previous?.Dispose();
        previous = null;
        groupBytes = 0;
    }
}
