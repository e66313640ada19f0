using Framewatch.Server.Storage;

namespace Framewatch.Server.Pipeline;

/// <summary>Places the engine's faults, which know only frames and media time, in UTC.</summary>
internal sealed class RunTimes
{
    private const int RememberedFrames = 512;

    private readonly DateTimeOffset runStartedAt;
    private readonly Moment[] recent = new Moment[RememberedFrames];
    private Moment latest;

    public RunTimes(Claim claim)
    {
        runStartedAt = claim.Run.StartedAt;
        latest = new Moment(0, runStartedAt, TimeSpan.Zero);
        claim.Recent.ForEach(frame => Add(frame.Number, frame.Captured, frame.Time));
    }

    /// <summary>When the latest frame was captured.</summary>
    public DateTimeOffset Latest => latest.Captured;

    /// <summary>The latest outage. A hole in a file that is not played at its pace is over sooner than it lasts.</summary>
    public (DateTimeOffset Since, DateTimeOffset? Until) Outage { get; set; }

    public void Add(long frame, DateTimeOffset captured, TimeSpan time)
    {
        latest = new Moment(frame, captured, time);
        recent[frame % RememberedFrames] = latest;
    }

    /// <summary>Transport errors go on while there are no frames, so their time is that since the run began.</summary>
    public (TimeSpan Start, TimeSpan Duration) OfTransport(TransportStretch report)
    {
        var start = report.Start > runStartedAt ? report.Start : runStartedAt;
        return (start - runStartedAt, report.End > start ? report.End - start : TimeSpan.Zero);
    }

    public DateTimeOffset StartOf(Alarm fault) =>
        fault.Kind.IsOutage ? Outage.Since
        : fault.Kind == AlarmKinds.Transport ? runStartedAt + fault.Start
        : UtcOf(fault.FirstFrame, fault.Start);

    public DateTimeOffset EndOf(Alarm fault, DateTimeOffset startedAt)
    {
        var end = fault.Kind.IsOutage || fault.Kind == AlarmKinds.Transport
            ? startedAt + (fault.End - fault.Start)
            : UtcOf(fault.LastFrame, fault.End);
        return fault.Kind.IsOutage && Outage.Until < end && Outage.Since == startedAt ? Outage.Until.Value : end;
    }

    /// <summary>The UTC of a media time, counted from the frame that it belongs to, or else from the latest.</summary>
    public DateTimeOffset UtcOf(long frame, TimeSpan time)
    {
        var own = recent[frame % RememberedFrames];
        var anchor = own.Number == frame && own.Captured != default ? own : latest;
        return anchor.Captured + (time - anchor.Time);
    }

    private readonly record struct Moment(long Number, DateTimeOffset Captured, TimeSpan Time);
}
