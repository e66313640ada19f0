using System.Threading.Channels;
using Framewatch.Protos;
using Framewatch.Server.Model;

namespace Framewatch.Server.Pipeline;

/// <summary>The second half of a stream: the one loop that owns a channel's state, and takes results in order.</summary>
internal sealed class ChannelLoop(
    RunRecorder recorder, ChannelStatus status, Committer committer, StreamClock clock, TimeProvider time)
{
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(200);

    /// <summary>Arriving frames already wake this loop, so the timer fires only after this long without one.</summary>
    private static readonly TimeSpan Idle = TimeSpan.FromMilliseconds(500);

    private long lastTick;

    /// <summary>However the stream ends, what was analysed is stored and acknowledged before this returns.</summary>
    public async Task RunAsync(FrameReceiver receiver, int framesUnderWay, CancellationToken cancel)
    {
        var arrivals = Channel.CreateBounded<Arrival>(framesUnderWay);
        using var reading = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        await using var onCancel = cancel.Register(committer.StartShutdownTimeout);
        await using var ticker = time.CreateTimer(_ => arrivals.Writer.TryWrite(default), null, Tick, Tick);
        committer.Completed += () => arrivals.Writer.TryWrite(default);
        var received = Task.Run(() => ReceiveAsync(receiver, arrivals.Writer, reading.Token), CancellationToken.None);
        try
        {
            await foreach (var arrival in arrivals.Reader.ReadAllAsync(CancellationToken.None))
            {
                await TakeAsync(arrival);
                if (time.GetElapsedTime(lastTick) >= Tick || arrival == default)
                {
                    lastTick = time.GetTimestamp();
                    recorder.Tick(status.IsCaughtUp ? time.GetUtcNow() : null);
                    ticker.Change(arrival.Frame is null ? Tick : Idle, Tick);
                }

                status.Refresh(recorder.Source, isHeldUp: committer.IsFull);
                await committer.CommitIfDueAsync(recorder.WriteTo);
            }

            status.Leave(recorder.Ended);
            await recorder.FlushEvidenceAsync(committer.GivenUp);
            await committer.FinishAsync(recorder.WriteTo);
        }
        catch
        {
            await reading.CancelAsync();
            await foreach (var arrival in arrivals.Reader.ReadAllAsync(CancellationToken.None))
            {
                arrival.Frame?.Picture.Dispose();
            }

            throw;
        }
        finally
        {
            status.Disconnect(recorder.Ended);
        }

        await received;
    }

    private async Task ReceiveAsync(FrameReceiver receiver, ChannelWriter<Arrival> arrivals, CancellationToken cancel)
    {
        try
        {
            await receiver.RunAsync(arrivals, cancel);
        }
        catch
        {
            committer.StartShutdownTimeout();
            throw;
        }
        finally
        {
            arrivals.Complete();
        }
    }

    private async Task TakeAsync(Arrival arrival)
    {
        if (arrival.Frame is { } frame)
        {
            using var picture = frame.Picture;
            if (await recorder.AddAsync(frame, clock.OfFrame(frame.CaptureUtcUs, picture.Time)) is { } measured)
            {
                status.Count(frame, measured);
            }

            return;
        }

        switch (arrival.Message)
        {
            case { Gap: { } gap }:
                recorder.AddGap(
                    gap.FirstFrame + gap.Frames, gap.Cause, clock.OfEvent(gap.StartUtcUs), clock.OfEvent(gap.EndUtcUs),
                    gap.FirstFrame);
                status.NoteActivity();
                break;
            case { Status: { State: > SourceState.Unspecified and <= SourceState.DeviceFailed } source }:
                recorder.AddStatus(source.State, clock.OfEvent(source.SinceUtcUs), TextLine.Of(source.Detail));
                if (source.LastedTicks > 0)
                {
                    recorder.EndHole(new TimeSpan(source.LastedTicks), time.GetUtcNow());
                }

                status.NoteActivity();
                break;
            case { Transport: { } report }:
                var (start, end) = clock.OfReport(report.StartUtcUs, report.EndUtcUs);
                recorder.AddTransport(new TransportStretch(report, start, end));
                break;
            case { Heartbeat: { } heartbeat }:
                status.NoteHeartbeat(heartbeat);
                if (heartbeat.BacklogFrames == 0)
                {
                    clock.CatchUp();
                }

                if (heartbeat.Resting)
                {
                    recorder.Rest();
                }

                break;
            case { End: not null }:
                await recorder.EndAsync(committer.GivenUp);
                break;
        }
    }
}
