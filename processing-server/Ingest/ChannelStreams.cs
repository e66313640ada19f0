using Framewatch.Protos;

namespace Framewatch.Server;

/// <summary>
/// Puts a stream's parts together and runs them. Every stream starts from what the database holds, so a first
/// connection, a reconnection and a restart of the server all take the same path.
/// </summary>
internal sealed class ChannelStreams(
    RunClaims claims,
    CommitQueue commits,
    EvidenceStore evidence,
    IPictureObserver observer,
    ChannelDirectory directory,
    ChannelProfiles profiles,
    StripePool pool,
    StreamSlots slots,
    CreditPool credits,
    ServerSettings settings,
    TimeProvider time,
    ILogger<ChannelStreams> log)
{
    private const int MostFramesUnderWay = 8;

    public async Task RunAsync(Sender sender, CancellationToken cancel)
    {
        var claim = await claims.ClaimAsync(sender, cancel);
        var channel = directory.Adopt(ChannelView.From(claim.Channel, claim.OpenAlarms, claim.Incidents));
        channel.Transport = null;
        var (engine, memory) = Resumption.Of(claim, profiles.For(channel.Name));
        await using var analyzer = new ChannelAnalyzer(pool, new AnalysisOptions()) { Memory = memory };
        using var receiver = new FrameReceiver(sender, pool, profiles, analyzer) { ResumeAt = claim.Run.NextFrame };
        using var keeper = new EvidenceKeeper(claim, evidence, settings.Evidence, sender.Hello.Unpaced, time);
        keeper.Resume(claim.OpenAlarms.Where(alarm => alarm.Kind != AlarmKinds.Transport.Name));
        var clock = new StreamClock(sender.Clock, sender.Hello.Unpaced, claim.Recent is [.., var last] ? last : null, time);
        using var committer = new Committer(claim, commits, sender, clock, slots, time);
        var recorder = new RunRecorder(claim, engine, channel, committer, keeper, observer, profiles, log);
        var loop = new ChannelLoop(recorder, new ChannelStatus(channel, sender, time, log), committer, clock, time);
        using var credit = sender.Link.Credit = sender.Hello.TakesCredit ? new SendCredit(credits, time) : null;
        var welcome = new Welcome
        {
            Server = claim.Channel.Server,
            NextFrame = claim.Run.NextFrame,
            ClockUtcUs = sender.Clock.Welcome(),
            CreditBytes = credit is null ? 0 : SendCredit.LeastBytes,
            Servers = { sender.NewServers() },
        };
        await sender.Link.AnswerAsync(new ServerMessage { Welcome = welcome }, cancel);
        await loop.RunAsync(receiver, Math.Min(pool.Threads + 1, MostFramesUnderWay), cancel);
    }
}
