using System.Text.Json.Nodes;
using Framewatch.Protos;
using Framewatch.Server;
using Microsoft.EntityFrameworkCore;

namespace Framewatch.Harness;

/// <summary>
/// Does harm to a running cluster. Each step returns how long it was until every channel had a later frame stored, and
/// then audits all that has been stored so far.
/// </summary>
internal sealed class FaultSuite(ClusterRig rig, LoopClip clip, int channelCount)
{
    private const int Sigcont = 18;
    private const int Sigstop = 19;

    // Equal, so that shares are equal too, and far more than the channels need.
    private const int Capacity = 200;
    private const string Overflowing = "short spool";

    private readonly string[] channels = [.. Enumerable.Range(1, channelCount).Select(number => $"channel {number}")];
    private ChildProcess node = null!;
    private Member given = null!;
    private int nodeStarts;

    public List<RunAccount> Accounts { get; private set; } = [];

    public async Task StartAsync(Func<Member, Task>? prepare = null)
    {
        given = await rig.StartServerAsync(Capacity);
        await (prepare?.Invoke(given) ?? Task.CompletedTask);
        StartNode();
        await RecoveredAsync(DateTimeOffset.UtcNow);
    }

    /// <summary>Counts until the new server has its share.</summary>
    public async Task<TimeSpan> JoinAsync()
    {
        var start = DateTimeOffset.UtcNow;
        var joiner = await rig.StartServerAsync(Capacity);
        await ClusterRig.JoinedAsync(rig.Servers);
        await ClusterRig.ChannelsAsync(joiner, all => On(joiner, all) >= channels.Length / rig.Servers.Count);
        var took = DateTimeOffset.UtcNow - start;
        await RecoveredAsync(DateTimeOffset.UtcNow);
        return took;
    }

    /// <summary>The order is given on another server, and taken back afterwards.</summary>
    public async Task<TimeSpan> DrainAsync()
    {
        var (victim, other) = await BusiestAsync();
        var start = DateTimeOffset.UtcNow;
        (await other.Api.Http.PostAsync($"servers/{victim.Name}/drain", null)).EnsureSuccessStatusCode();
        await ClusterRig.ChannelsAsync(victim, all => On(victim, all) == 0);
        var took = await RecoveredAsync(start, without: victim);
        (await other.Api.Http.DeleteAsync($"servers/{victim.Name}/drain")).EnsureSuccessStatusCode();
        return took;
    }

    public async Task<TimeSpan> StopServerAsync()
    {
        var (victim, _) = await BusiestAsync();
        var stopping = victim.Process.StopAsync();
        var took = await RecoveredAsync(DateTimeOffset.UtcNow, without: victim);
        (await stopping).Expect(0);
        return took;
    }

    public async Task<TimeSpan> KillServerAsync()
    {
        var (victim, _) = await BusiestAsync();
        await victim.Process.KillAsync();
        return await RecoveredAsync(DateTimeOffset.UtcNow, without: victim);
    }

    /// <summary>It thaws as a stale owner, with frames in hand, and must join again by itself.</summary>
    public async Task<TimeSpan> FreezeServerAsync()
    {
        var (victim, _) = await BusiestAsync();
        victim.Process.Signal(Sigstop);
        var took = await RecoveredAsync(DateTimeOffset.UtcNow, without: victim);
        var database = await rig.DatabaseAsync();
        await Wait.ForAsync(
            async () =>
            {
                await using var db = database.Read();
                return await db.Set<MemberRow>().AnyAsync(row => row.Name == victim.Name && row.Status == SiloStatus.Active);
            },
            isMember => !isMember);
        victim.Process.Signal(Sigcont);
        await ClusterRig.JoinedAsync(rig.Servers);
        await RecoveredAsync(DateTimeOffset.UtcNow);
        return took;
    }

    /// <summary>The server stays in the cluster, and only the node cannot reach it.</summary>
    public async Task<TimeSpan> CutLinkAsync()
    {
        var (victim, _) = await BusiestAsync();
        victim.Cable.IsCut = true;
        var took = await RecoveredAsync(DateTimeOffset.UtcNow, without: victim);
        victim.Cable.IsCut = false;
        return took;
    }

    /// <summary>Counts from the database's return. Meanwhile a viewer must go on getting every channel.</summary>
    public async Task<TimeSpan> KillDatabaseAsync()
    {
        // A channel that is between two servers just then stays dark until the database is back, so none may be moving.
        var witness = rig.Servers[0];
        var (places, since) = ("", DateTimeOffset.UtcNow);
        await ClusterRig.ChannelsAsync(witness, all =>
        {
            var now = string.Join(' ', all.Select(channel => $"{channel["server"]}{channel["connected"]}"));
            (places, since) = (now, now == places ? since : DateTimeOffset.UtcNow);
            return DateTimeOffset.UtcNow - since > TimeSpan.FromSeconds(2.5);
        });
        await rig.Postgres.KillAsync();
        var before = await ClusterRig.ChannelsAsync(witness, all => all.Count(IsConnected) == channels.Length);
        await ClusterRig.ChannelsAsync(witness, all => all.Zip(before).All(
            pair => !IsConnected(pair.Second)
                || (long)pair.First["frames_analyzed"]! > (long)pair.Second["frames_analyzed"]! + 75));
        await Wait.ForAsync(() => witness.Api.ItemsAsync("servers"), all => all.Any(one => one["storage_problem"] is not null));
        await rig.Postgres.StartAsync();
        return await RecoveredAsync(DateTimeOffset.UtcNow);
    }

    /// <summary>Counts from the node's new start.</summary>
    public async Task<TimeSpan> KillNodeAsync()
    {
        await node.KillAsync();
        StartNode();
        return await RecoveredAsync(DateTimeOffset.UtcNow);
    }

    /// <summary>
    /// Every link is cut. The node is killed with frames in its spool, and a second node's small spool overflows. Counts
    /// from the mending.
    /// </summary>
    public async Task<TimeSpan> LongOutageAsync()
    {
        var small = rig.StartNode("small", rig.Servers[0], clip, [Overflowing], buffer: "1MiB", spool: "1MB");
        await RecoveredAsync(DateTimeOffset.UtcNow, also: Overflowing);
        var runsBefore = Accounts.Count;
        rig.Servers.ForEach(server => server.Cable.IsCut = true);
        await Wait.UntilAsync(() => small.Errors.Contains("frames are being dropped", StringComparison.Ordinal));
        var spooled = DateTimeOffset.UtcNow;
        await Wait.UntilAsync(() => Directory.GetDirectories(rig.Folder["node/spool"]).Count(run => Directory
            .GetFiles(run, "*.frames").Any(file => File.GetLastWriteTimeUtc(file) > spooled.AddSeconds(1))) == channels.Length);
        await node.KillAsync();
        StartNode();
        rig.Servers.ForEach(server => server.Cable.IsCut = false);

        var took = await RecoveredAsync(DateTimeOffset.UtcNow, also: Overflowing);
        (await small.StopAsync()).Expect(0);
        var cutShort = Accounts.Take(runsBefore).GroupBy(run => run.Channel).Select(runs => runs.Last()).ToList();
        Require(cutShort.TrueForAll(run => run.LastCaptured > spooled), "what was spooled before the kill is not all stored");
        Require(
            cutShort.Single(run => run.Channel == Overflowing).Gaps is [_, ..] gaps && gaps.TrueForAll(gap => gap.Cause
                is GapCause.ServerUnreachable or GapCause.Backlog or GapCause.NotStored),
            "the overflow is not stored as a gap with its cause");
        await Wait.UntilAsync(() => Directory.GetDirectories(rig.Folder["node/spool"]).Length <= channels.Length);
        return took;
    }

    /// <summary>Ends every run, so that nothing is open.</summary>
    public async Task FinishAsync()
    {
        (await node.StopAsync()).Expect(0);
        await AuditAsync();
    }

    private static bool IsConnected(JsonNode channel) => (bool)channel["connected"]!;

    private static int On(Member server, JsonNode[] all) =>
        all.Count(channel => IsConnected(channel) && (string?)channel["server"] == server.Name);

    private static void Require(bool holds, string fault)
    {
        if (!holds)
        {
            throw new InvalidOperationException(fault);
        }
    }

    /// <summary>It is always given the first server, which may be dead by now.</summary>
    private void StartNode() => (node, nodeStarts) = (rig.StartNode("node", given, clip, channels), nodeStarts + 1);

    /// <summary>Waits until one of its channels is in alarm, so that the alarm must cross to the next server.</summary>
    private async Task<(Member Victim, Member Other)> BusiestAsync()
    {
        Member victim = null!;
        await ClusterRig.ChannelsAsync(rig.Servers[0], all =>
        {
            victim = rig.Servers.MaxBy(server => On(server, all))!;
            return On(victim, [.. all.Where(channel => channel["alarms"]!.AsArray().Count > 0)]) > 0;
        });
        return (victim, rig.Servers.First(server => server != victim));
    }

    private async Task<TimeSpan> RecoveredAsync(DateTimeOffset since, Member? without = null, string? also = null)
    {
        var (database, gone) = (await rig.DatabaseAsync(), without?.Name);
        string[] wanted = also is null ? channels : [.. channels, also];
        await Wait.ForAsync(
            async () =>
            {
                try
                {
                    await using var db = database.Read();
                    var flowing = db.Set<ChannelRow>().Where(row => row.LastFrameAt > since && row.Server != gone);
                    return string.Join(", ", wanted.Except(await flowing.Select(row => row.Name).ToListAsync()));
                }
                catch (Exception error) when (Database.IsFailure(error))
                {
                    // Each connection from before the database was killed fails once.
                    return error.Message;
                }
            },
            stillAwaited => stillAwaited == "");
        var took = DateTimeOffset.UtcNow - since;
        await AuditAsync();
        return took;
    }

    private async Task AuditAsync()
    {
        Accounts = await Ledger.AuditAsync(await rig.DatabaseAsync(), _ => clip);
        var roomy = Accounts.FindAll(run => run.Channel != Overflowing);
        string[] faults =
        [
            .. Accounts.SelectMany(run => run.Faults),
            .. roomy.SelectMany(run => run.Gaps, (run, gap) => $"{run.Channel} has a gap, though its spool had room: {gap}"),
        ];
        Require(faults.Length == 0, string.Join('\n', faults));
        Require(roomy.Count == nodeStarts * channels.Length,
            $"{roomy.Count} runs are stored for {nodeStarts} starts of the node");
    }
}
