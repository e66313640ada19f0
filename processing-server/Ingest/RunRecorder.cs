using Framewatch.Frames;
using Framewatch.Protos;

namespace Framewatch.Server;

/// <summary>A source that gives no picture, as its node reports it.</summary>
internal sealed record SourceOutage(AlarmKind Kind, DateTimeOffset Since, string Reason);

/// <summary>Turns a run's results and its node's reports into segments, gaps, events, alarms and evidence.</summary>
internal sealed partial class RunRecorder(
    Claim claim, LiveChannel channel, Committer committer, EvidenceKeeper evidence, ChannelProfiles profiles, ILogger log)
{
    private readonly RunRow run = claim.Run;
    private readonly SegmentLog segments = new(claim, profiles.For(channel.Name).Plms);
    private readonly AlarmLog alarms = new(claim, profiles.For(channel.Name));
    private readonly TransportLog transport = new(claim);
    private long nextFrame = claim.Run.NextFrame;
    private bool afterGap = claim.Run.NextFrame != (claim.Recent is [.., var last] ? last.Number + 1 : 0);
    private DateTimeOffset? lastCaptured = claim.Recent is [.., var last] ? last.Captured : null;
    private PictureFormat? format;
    private bool analysisHasFailed;

    public bool Ended { get; private set; }

    /// <summary>Null while pictures come.</summary>
    public SourceOutage? Source { get; private set; }

    private Commit Pending => committer.Pending;

    /// <summary>Waits for the frame's result and records it. Returns null if there is none.</summary>
    public async Task<MeasuredFrame?> AddAsync(ArrivedFrame frame)
    {
        // History pages by time, so no two frames of a run may share one.
        var captured = frame.Captured <= lastCaptured ? lastCaptured.Value.AddMicroseconds(1) : frame.Captured;
        if (await ResultOfAsync(frame) is not { } result || result.Number < nextFrame)
        {
            AddGap(frame.Picture.Number + 1, GapCause.Unknown, lastCaptured ?? captured, captured);
            return null;
        }

        AddGap(result.Number, GapCause.Unknown, lastCaptured ?? captured, captured);
        EndOutage(captured);
        if (format is { } before && before != frame.Picture.Format)
        {
            AddEvent("format_change", captured, $"From {before} to {frame.Picture.Format}");
        }

        var profile = profiles.For(channel.Name);
        var judgement = alarms.Observe(result, captured, profile);

        // The frame after a gap carries the gap's mark into every chart and roll-up.
        var state = afterGap && judgement.Health == Health.Green ? Health.Unknown : judgement.Health;
        var measured = new MeasuredFrame(run.Key, result, captured, state) { Sound = frame.Picture.Sound };
        (nextFrame, lastCaptured, format, afterGap) = (result.Number + 1, captured, frame.Picture.Format, false);

        segments.Add(measured, profile.Plms, Pending);
        committer.Count(frame.PackedBytes);
        channel.Tell(measured);
        evidence.Observe(frame.Picture, measured, judgement, profile);
        Announce(judgement.Changes);
        await evidence.KeepUpAsync(committer.GivenUp);
        return measured;
    }

    /// <summary>Records that the frames below <paramref name="upTo"/> which have not come never will.</summary>
    public void AddGap(long upTo, GapCause cause, DateTimeOffset start, DateTimeOffset end, long from = 0)
    {
        if (from > nextFrame)
        {
            AddGap(from, GapCause.Unknown, lastCaptured ?? start, start);
        }

        if (upTo - nextFrame is var frames and > 0)
        {
            Pending.Gaps.Add(new GapRow
            {
                RunId = run.Id,
                ChannelId = run.ChannelId,
                FirstFrame = nextFrame,
                Frames = frames,
                Cause = Enum.IsDefined(cause) ? cause : GapCause.Unknown,
                Start = start,
                End = end > start ? end : start,
            });
            channel.Update(view => view with { FramesMissed = view.FramesMissed + frames });
            (nextFrame, afterGap) = (upTo, true);
            committer.Count(0);
        }
    }

    public void AddStatus(SourceState state, DateTimeOffset since, string detail)
    {
        AddEvent($"source_{state.ToString().ToLowerInvariant()}", since, detail);
        if (state == SourceState.Reopened)
        {
            EndOutage(since);
            return;
        }

        // The node repeats an outage with each reconnection, and what an alarm that has ended covers is not raised again.
        since = nextFrame == run.NextFrame && claim.OutageEnded > since ? claim.OutageEnded.Value : since;
        var kind = state == SourceState.Scrambled ? AlarmKinds.Scrambled : AlarmKinds.NoVideo;
        var reason = detail.Length > 0 ? $"The source gives no picture: {detail.TrimEnd('.')}." : "The source gives no picture.";
        Source = new SourceOutage(kind, alarms.StartOfOpen(kind) ?? (Source?.Kind == kind ? Source.Since : since), reason);
    }

    public void AddTransport(TransportStretch report)
    {
        if (!Ended && transport.Add(report, Pending))
        {
            channel.Transport = transport.View();
            Announce(alarms.ObserveTransport(report, nextFrame, profiles.For(channel.Name)));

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
            Announce(alarms.ObserveOutage(outage, known, profiles.For(channel.Name)));
        }

        ShowOpenAlarms();
        evidence.Save();
    }

    /// <inheritdoc cref="EvidenceKeeper.Rest"/>
    public void Rest() => evidence.Rest();

    public async Task EndAsync(CancellationToken cancel)
    {
        Announce(alarms.Finish());
        await FlushEvidenceAsync(cancel);
        Ended = Pending.Urgent = true;
    }

    public Task FlushEvidenceAsync(CancellationToken cancel) => evidence.FlushAsync(cancel);

    /// <summary>Completes a commit with all that is still growing: the open segment, the open alarms and the counters.</summary>
    public void Seal(Commit commit)
    {
        segments.Seal(commit);
        transport.Seal(commit);
        commit.TransportUntilUs = transport.TakenUntilUs;
        commit.Alarms.AddRange(alarms.Open().Select(row => new AlarmUpdate(row, null)));
        (commit.NextFrame, commit.Ended, commit.Channel) = (nextFrame, Ended, channel.View);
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
            Announce(alarms.ObserveOutage(outage, at, profiles.For(channel.Name)));
            Source = null;
        }
    }

    private void AddEvent(string kind, DateTimeOffset at, string detail)
    {
        if (!Pending.Events.Exists(known => known.Frame == nextFrame && known.Kind == kind))
        {
            Pending.Events.Add(
                new EventRow
                {
                    RunId = run.Id,
                    ChannelId = run.ChannelId,
                    Frame = nextFrame,
                    Kind = kind,
                    At = at,
                    Detail = detail,
                });
            committer.Count(0);
        }
    }

    private void Announce(IReadOnlyList<AlarmChange> changes)
    {
        foreach (var change in changes)
        {
            var row = alarms.RowOf(change);
            Pending.Alarms.Add(new AlarmUpdate(row, change.Step));
            Pending.Urgent = true;
            if (change.Alarm.Kind != AlarmKinds.Transport)
            {
                evidence.Follow(change, row.Id);
            }

            channel.Tell(AlarmView.From(row));
        }

        if (changes.Count > 0)
        {
            ShowOpenAlarms();
        }
    }

    private void ShowOpenAlarms()
    {
        var open = alarms.Open().Select(AlarmView.From).ToArray();
        channel.Update(view => view with { Alarms = [.. open.Select(channel.WithAcknowledgement)] });
    }

    [LoggerMessage(Message = "Channel '{Channel}': the analysis of frame {Frame} failed, and such frames are stored as gaps")]
    private static partial void LogAnalysisFailed(ILogger log, LogLevel level, string channel, long frame, Exception error);
}
