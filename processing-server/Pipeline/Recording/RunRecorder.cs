using System.Text.Json;
using Framewatch.Protos;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Pipeline;

/// <summary>Gives a run's results and its node's reports to the engine, and records what comes out, with its evidence.</summary>
internal sealed partial class RunRecorder(
    Claim claim, ChannelEngine engine, LocalChannel channel, Committer committer, EvidenceKeeper evidence,
    IPictureObserver observer, IProfileSource profiles, ILogger log)
{
    private readonly RunRow run = claim.Run;
    private readonly SegmentLog segments = new(claim);
    private readonly EventLog events = new(claim.Run, committer);
    private readonly AlarmLog alarms = new(claim);
    private readonly TransportLog transport = new(claim);
    private readonly TimeLedger ledger = new(claim.Period);
    private DateTimeOffset? lastCaptured = claim.Recent is [.., var last] ? last.Captured : null;
    private bool analysisHasFailed;

    public bool Ended { get; private set; }

    /// <summary>Null while pictures come.</summary>
    public SourceOutage? Source { get; private set; }

    private Commit Pending => committer.Pending;

    /// <summary>With the channel's profile as it is now.</summary>
    private ChannelEngine Engine
    {
        get
        {
            engine.Profile = profiles.For(channel.Name);
            return engine;
        }
    }

    /// <summary>Waits for the frame's result and records it. Returns null if there is none.</summary>
    public async Task<MeasuredFrame?> AddAsync(ArrivedFrame frame, DateTimeOffset captured)
    {
        if (frame.FollowsRest)
        {
            ledger.Rest();
        }

        if (await ResultOfAsync(frame) is not { } result || result.Number < engine.NextFrame)
        {
            AddGap(frame.Picture.Number + 1, GapCause.Unknown, lastCaptured ?? captured, captured);
            return null;
        }

        AddGap(result.Number, GapCause.Unknown, lastCaptured ?? captured, captured);
        EndOutage(captured);
        ledger.AddFrame(captured, result.Time, result.Duration);
        events.Advance(captured);
        alarms.Times.Add(result.Number, captured, result.Time);
        var output = Engine.Add(result);
        var measured = new MeasuredFrame(run.Key, result, captured, output.State) { Sound = frame.Picture.Sound };
        lastCaptured = captured;

        segments.Add(measured, output.EndedSegment, Pending);
        Pending.Memory = result.Memory ?? Pending.Memory;
        committer.Count(frame.PackedBytes);
        channel.Publish(measured);
        evidence.Observe(frame.Picture, measured, output, engine.Profile);
        observer.Observe(channel.Name, frame.Picture, measured);
        Record(output);
        await evidence.KeepUpAsync(committer.GivenUp);
        return measured;
    }

    /// <summary>Records that the frames below <paramref name="upTo"/> which have not come never will.</summary>
    public void AddGap(long upTo, GapCause cause, DateTimeOffset start, DateTimeOffset end, long from = 0)
    {
        if (from > engine.NextFrame)
        {
            AddGap(from, GapCause.Unknown, lastCaptured ?? start, start);
        }

        if (upTo - engine.NextFrame is var frames and > 0)
        {
            events.Add(new GapRow
            {
                RunId = run.Id,
                ChannelId = run.ChannelId,
                FirstFrame = engine.NextFrame,
                Frames = frames,
                Cause = Enum.IsDefined(cause) ? cause : GapCause.Unknown,
                Start = start,
                End = end > start ? end : start,
            });
            channel.Update(view => view with { FramesMissed = view.FramesMissed + frames });
            engine.AddGap(upTo);
            ledger.AddGap(start, end);
        }
    }

    public void AddStatus(SourceState state, DateTimeOffset since, string detail)
    {
        events.AddStatus($"source_{JsonNamingPolicy.SnakeCaseLower.ConvertName($"{state}")}", engine.NextFrame, since, detail);
        if (state is SourceState.Reopened or SourceState.DeviceFailed)
        {
            EndOutage(since);
            if (state == SourceState.DeviceFailed)
            {
                Source = new SourceOutage(null, since, $"The node's capture device has failed: {detail.TrimEnd('.')}.");
            }

            return;
        }

        // The node repeats an outage with each reconnection, and what an alarm that has ended covers is not raised again.
        if (engine.NextFrame == run.NextFrame && claim.OutageEnded > since)
        {
            since = claim.OutageEnded.Value;
        }

        var kind = state == SourceState.Scrambled ? AlarmKinds.Scrambled : AlarmKinds.NoVideo;
        var reason = detail.Length > 0 ? $"The source gives no picture: {detail.TrimEnd('.')}." : "The source gives no picture.";
        Source = new SourceOutage(kind, alarms.StartOfOpen(kind) ?? (Source?.Kind == kind ? Source.Since : since), reason);
    }

    /// <summary>The outage just reported is a hole in a recording that is not played at its pace, so no clock times it.</summary>
    public void EndHole(TimeSpan lasted, DateTimeOffset now)
    {
        // The hole at a recording's end comes again if the last acknowledgement was lost.
        if (Source is { } hole && !Ended && run.EndedAt is null)
        {
            AddOutage(hole, lasted, now);
        }

        Source = null;
    }

    public void AddTransport(TransportStretch report)
    {
        if (!Ended && transport.Add(report, Pending))
        {
            channel.Transport = transport.View();
            var (start, duration) = alarms.Times.OfTransport(report);
            Record(Engine.AddTransport(engine.NextFrame, start, duration, report.Status.Faults));

            // Hundreds of channels report each second, so uneventful reports wait for a commit that is due anyway.
            if (report.Status.Faults > 0 || Pending.Transport.Count > 1)
            {
                committer.Count(0);
            }
        }
    }

    /// <summary>
    /// Lets time pass with no message. <paramref name="now"/> is null unless the node is known to be up to date.
    /// </summary>
    public void Tick(DateTimeOffset? now)
    {
        if (now is { } known && Source is { } outage && !Ended)
        {
            AddOutage(outage, known - outage.Since, known);
        }

        events.Advance(now ?? default);
        ShowOpenAlarms();
        evidence.Save();
    }

    /// <summary>The channel's turn in a round robin is over.</summary>
    public void Rest()
    {
        evidence.Rest();
        ledger.Rest();
    }

    public async Task EndAsync(CancellationToken cancel)
    {
        Record(Engine.End());
        await FlushEvidenceAsync(cancel);
        Ended = true;
        Pending.Urgent = true;
    }

    public Task FlushEvidenceAsync(CancellationToken cancel) => evidence.FlushAsync(cancel);

    /// <summary>Completes a commit with all that is still growing: the open segment and faults, the snapshot, counters.</summary>
    public void WriteTo(Commit commit)
    {
        if (commit.Last || Ended)
        {
            events.Flush();
        }

        segments.WriteTo(engine.OpenSegment, commit);
        commit.Periods.AddRange(ledger.TakeChanged().Select(period => PeriodRow.Of(run, period)));
        transport.WriteTo(commit);
        commit.TransportUntilUs = transport.TakenUntilUs;
        alarms.WriteTo(engine.OpenAlarms, commit);
        commit.Snapshot = engine.Save();
        commit.NextFrame = engine.NextFrame;
        commit.Ended = Ended;
        commit.Channel = channel.View;
    }

    private async Task<FrameResult?> ResultOfAsync(ArrivedFrame frame)
    {
        try
        {
            return await frame.Result;
        }
        catch (Exception error)
        {
            // Ending the stream would only bring the same frame again. A gap says truly that it was not analysed.
            LogAnalysisFailed(
                log, analysisHasFailed ? LogLevel.Debug : LogLevel.Error, channel.Name, frame.Picture.Number, error);
            analysisHasFailed = true;
            return null;
        }
    }

    private void EndOutage(DateTimeOffset at)
    {
        // After a reconnection, the latest status can come ahead of older frames.
        if (Source is { } outage && at > outage.Since)
        {
            AddOutage(outage, at - outage.Since, at);
            Source = null;
        }
    }

    private void AddOutage(SourceOutage outage, TimeSpan lasted, DateTimeOffset until)
    {
        if (outage.Kind is not { } kind)
        {
            ledger.AddGap(outage.Since, until);
            return;
        }

        alarms.Times.Outage = (outage.Since, until);
        Record(Engine.AddOutage(kind, lasted));
        ledger.AddOutage(outage.Since, until, engine.OpenAlarms.FirstOrDefault(alarm => alarm.Kind == kind)?.Severity);
    }

    private void Record(EngineOutput output)
    {
        if (output.FormatChange is { Event: var format } passed)
        {
            events.Add(passed, alarms.Times.UtcOf(format.Frame, format.Time));
        }

        foreach (var change in output.Changes)
        {
            // An outage that earns an alarm always has its cause on record.
            if (change is { Step: AlarmStep.Raised, Alarm.Kind.IsOutage: true })
            {
                events.Flush();
            }

            var (alarm, incident) = alarms.AddToCommit(change, Pending);
            if (change.Alarm.Kind != AlarmKinds.Transport)
            {
                evidence.Follow(change, alarm.Id);
            }

            channel.Publish(alarm.ToView(), incident.ToView());
        }

        var open = engine.OpenNotes.ToList();
        alarms.Notes.Follow(output.Notes, open, Pending);
        evidence.Reserve(open);
        if (output.Changes.Count > 0)
        {
            ShowOpenAlarms();
        }
    }

    private void ShowOpenAlarms()
    {
        var (open, incidents) = alarms.Open(engine.OpenAlarms);
        channel.Show(open.Select(row => row.ToView()), incidents.Select(row => row.ToView()));
    }

    [LoggerMessage(Message = "Channel '{Channel}': the analysis of frame {Frame} failed, and such frames are stored as gaps")]
    private static partial void LogAnalysisFailed(ILogger log, LogLevel level, string channel, long frame, Exception error);
}
