namespace Framewatch.Server;

/// <summary>Runs the alarm rules for one stream, and gives their alarms an id and a place in UTC.</summary>
internal sealed class AlarmLog
{
    private const int RememberedFrames = 512;

    private readonly RunRow run;
    private readonly string channel;
    private readonly AlarmTracker tracker;
    private readonly Dictionary<string, AlarmRow> rows;
    private readonly Moment[] recent = new Moment[RememberedFrames];
    private long latest;
    private DateTimeOffset outageSince;

    /// <summary>Carries on from what is stored: open alarms stay the same alarms, and hold times keep what they had.</summary>
    public AlarmLog(Claim claim, Profile profile)
    {
        (run, channel) = (claim.Run, claim.Channel.Name);
        rows = claim.OpenAlarms.DistinctBy(row => row.Kind).ToDictionary(row => row.Kind, row => row.Copy());
        tracker = new AlarmTracker(profile);
        foreach (var frame in claim.Recent)
        {
            Observe(frame.ToResult(), frame.Captured, profile);
        }

        // An alarm that only the replay knows was never announced, so it must be earned again.
        if (tracker.Open.Any(alarm => !rows.ContainsKey(alarm.Kind.Name)))
        {
            tracker = new AlarmTracker(profile);
        }

        var end = claim.Recent is [.., var last] ? last.Time + last.Duration : TimeSpan.Zero;
        tracker.Resume(run.NextFrame, end, rows.Values.Select(row => row.ToAlarm()).OfType<Alarm>());
    }

    public Judgement Observe(FrameResult result, DateTimeOffset captured, Profile profile)
    {
        latest = result.Number;
        recent[latest % RememberedFrames] = new Moment(latest, captured, result.Time);
        tracker.Profile = profile;
        return tracker.Observe(result);
    }

    public IReadOnlyList<AlarmChange> ObserveOutage(SourceOutage outage, DateTimeOffset now, Profile profile)
    {
        outageSince = outage.Since;
        tracker.Profile = profile;
        return tracker.ObserveOutage(outage.Kind, now - outage.Since).Changes;
    }

    /// <summary>Transport errors go on while there are no frames, so their time is that since the run began.</summary>
    public IReadOnlyList<AlarmChange> ObserveTransport(TransportStretch report, long awaitedFrame, Profile profile)
    {
        tracker.Profile = profile;
        var start = report.Start > run.StartedAt ? report.Start : run.StartedAt;
        var end = report.End > start ? report.End : start;
        return tracker.ObserveTransport(awaitedFrame, start - run.StartedAt, end - start, report.Status.Faults);
    }

    public IReadOnlyList<AlarmChange> Finish() => tracker.Finish();

    public DateTimeOffset? StartOfOpen(AlarmKind kind) => rows.GetValueOrDefault(kind.Name)?.StartedAt;

    /// <summary>Copies of the open alarms as they stand now.</summary>
    public IEnumerable<AlarmRow> Open() => tracker.Open.Select(alarm => Update(alarm).Copy());

    /// <summary>A copy of the alarm after the change. Call it once for each change, in order.</summary>
    public AlarmRow RowOf(AlarmChange change)
    {
        var row = Update(change.Alarm).Copy();
        if (change.Step == AlarmStep.Cleared)
        {
            row.EndedAt = row.LastSeenAt;
            rows.Remove(row.Kind);
        }

        return row;
    }

    private AlarmRow Update(Alarm alarm)
    {
        var hasNoFrames = alarm.Kind.Metric is null;
        if (!rows.TryGetValue(alarm.Kind.Name, out var row))
        {
            var started = alarm.Kind.IsOutage ? outageSince
                : hasNoFrames ? run.StartedAt + alarm.Start
                : UtcOf(alarm.FirstFrame, alarm.Start);
            rows[alarm.Kind.Name] = row = new AlarmRow
            {
                Id = AlarmRow.IdOf(run, alarm, started),
                ChannelId = run.ChannelId,
                Channel = channel,
                RunId = run.Id,
                Kind = alarm.Kind.Name,
                Origin = alarm.Kind.Origin,
                StartedAt = started,
                FirstFrame = alarm.FirstFrame,
                StartTicks = alarm.Start.Ticks,
            };
        }

        var seen = hasNoFrames ? row.StartedAt + (alarm.End - alarm.Start) : UtcOf(alarm.LastFrame, alarm.End);
        row.LastSeenAt = seen > row.StartedAt ? seen : row.StartedAt;
        (row.Severity, row.Value, row.Threshold) = (alarm.Severity, alarm.Value, alarm.Threshold);
        (row.LastFrame, row.WorstFrame, row.EndTicks) = (alarm.LastFrame, alarm.WorstFrame, alarm.End.Ticks);
        return row;
    }

    /// <summary>The UTC of a media time, counted from the frame that it belongs to, or else from the latest.</summary>
    private DateTimeOffset UtcOf(long frame, TimeSpan time)
    {
        var own = recent[frame % RememberedFrames];
        var anchor = own.Number == frame && own.Captured != default ? own : recent[latest % RememberedFrames];
        return (anchor.Captured == default ? run.StartedAt : anchor.Captured) + (time - anchor.Time);
    }

    private readonly record struct Moment(long Number, DateTimeOffset Captured, TimeSpan Time);
}
