using Framewatch.Protos;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Pipeline;

/// <summary>
/// Puts a stream's parts together and runs them. Every stream starts from what the database holds, so a first
/// connection, a reconnection and a restart of the server all take the same path.
/// </summary>
internal sealed class ChannelStreams(
    RunClaims claims,
    CommitQueue commits,
    EvidenceStore evidence,
    IPictureObserver observer,
    ChannelRegistry registry,
    IProfileSource profiles,
    StripePool pool,
    StreamSlots slots,
    IPlacement placement,
    CreditPool credits,
    ServerSettings settings,
    TimeProvider time,
    ILogger<ChannelStreams> log)
{
    private const int MostFramesUnderWay = 8;

    public async Task RunAsync(StreamSlots.Slot slot, CancellationToken cancel)
    {
        var sender = slot.Sender;
        var claim = await claims.ClaimAsync(sender, cancel);
        var channel = registry.Adopt(claim.Channel.ToView(claim.OpenAlarms, claim.Incidents));
        channel.Transport = null;
        var (engine, memory) = Resumption.Of(claim, profiles.For(channel.Name));
        await using var analyzer = new ChannelAnalyzer(pool, new AnalysisOptions()) { Memory = memory };
        using var receiver = new FrameReceiver(sender, pool, profiles, analyzer) { ResumeAt = claim.Run.NextFrame };
        using var keeper = new EvidenceKeeper(claim, evidence, settings.Evidence, sender.Hello.Unpaced, time);
        keeper.Resume(claim.OpenAlarms.Where(alarm => alarm.Kind != AlarmKinds.Transport.Name));
        var clock = new StreamClock(sender.Clock, sender.Hello.Unpaced, claim.Recent is [.., var last] ? last : null, time);
        var servers = new ServerListUpdates(sender.Hello, placement);
        using var committer = new Committer(claim, commits, sender, servers, clock, slots, time);
        var recorder = new RunRecorder(claim, engine, channel, committer, keeper, observer, profiles, log);
        var status = new ChannelStatus(channel, slot, onFirstPicture: () => placement.Review(sender), time, log);
        var loop = new ChannelLoop(recorder, status, committer, clock, time);
        using var credit = sender.Hello.TakesCredit ? new SendCredit(credits, time) : null;
        sender.Link.Credit = credit;
        var welcome = new Welcome
        {
            Server = claim.Channel.Server,
            NextFrame = claim.Run.NextFrame,
            ClockUtcUs = sender.Clock.Welcome(),
            CreditBytes = credit is null ? 0 : SendCredit.LeastBytes,
            Servers = { servers.Take() },
        };
        await sender.Link.AnswerAsync(new ServerMessage { Welcome = welcome }, cancel);
        await loop.RunAsync(receiver, Math.Min(pool.Threads + 1, MostFramesUnderWay), cancel);
    }
}
