using Framewatch.Analysis;
using Framewatch.Server.Model;
using Framewatch.Server.Pipeline;
using Framewatch.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace Framewatch.UnitTests.Server;

public sealed class CommitQueueTests : StorageRig
{
    [Fact]
    public async Task Commits_that_come_within_the_batch_delay_are_stored_together()
    {
        var later = await ClaimAsync("sport");
        var first = SaveAsync(await ClaimAsync());
        Assert.Equal(400, (await Clock.NextWaitAsync()).TotalMilliseconds);
        Clock.Advance(TimeSpan.FromMilliseconds(399));
        var second = SaveAsync(later);
        Assert.Equal([0, 0], await StoredCommitsAsync());

        Clock.Advance(TimeSpan.FromMilliseconds(1));

        await Task.WhenAll(first, second);
        Assert.Equal([1, 1], await StoredCommitsAsync());
    }

    [Fact]
    public async Task An_urgent_commit_does_not_wait_and_takes_the_others_along()
    {
        var urgent = await ClaimAsync("sport");
        var waiting = SaveAsync(await ClaimAsync());
        await Clock.NextWaitAsync();

        await Task.WhenAll(waiting, SaveAsync(urgent, urgent: true));

        Assert.Equal([1, 1], await StoredCommitsAsync());
    }

    [Fact]
    public async Task A_stale_owner_and_refused_data_fail_only_their_own_commits()
    {
        Claim[] claims = [await ClaimAsync("stale"), await ClaimAsync("bad"), await ClaimAsync("good")];
        await ExecuteAsync("UPDATE channels SET epoch = 1 WHERE name = 'stale'");
        await ExecuteAsync(
            "CREATE TRIGGER refuse BEFORE UPDATE ON channels WHEN new.name = 'bad' BEGIN SELECT RAISE(ABORT, 'no'); END");
        var saving = Array.ConvertAll(claims, claim => SaveAsync(claim));

        Clock.Advance(await Clock.NextWaitAsync());

        await Assert.ThrowsAsync<StaleOwnerException>(() => saving[0]);
        await Assert.ThrowsAsync<DbUpdateException>(() => saving[1]);
        await saving[2];
        Assert.Equal([0, 0, 1], await StoredCommitsAsync());
    }

    [Fact]
    public async Task A_commit_that_is_tried_again_after_a_lost_answer_changes_nothing()
    {
        var claim = await ClaimAsync();
        var commit = CommitOf(claim, urgent: true);
        var segments = new SegmentLog(claim);
        var result = new FrameResult(0, TimeSpan.Zero, TimeSpan.FromSeconds(1)) { ["plm"] = 3 };
        segments.Add(new MeasuredFrame(claim.Run.Key, result, Clock.GetUtcNow(), Health.Green), null, commit);
        segments.WriteTo(new Segment(0, 1, 0, 0, Health.Green, Health.Green), commit);

        await Get<CommitStore>().SaveAsync([commit], default);
        await Get<CommitStore>().SaveAsync([commit], default);

        Assert.Equal(
            [1, 1, 1, 1],
            (await RowsAsync<RollupRow>()).Select(row => SummaryPacking.Read(row.Summary, Metrics.IndexOf("plm")).Count));
    }

    private static Commit CommitOf(Claim claim, bool urgent) =>
        new(claim) { Number = 1, NextFrame = 1, Urgent = urgent, Channel = claim.Channel.ToView([]) };

    private Task SaveAsync(Claim claim, bool urgent = false) =>
        Get<CommitQueue>().SaveAsync(CommitOf(claim, urgent), default).WaitAsync(Limit);

    private async Task<List<long>> StoredCommitsAsync() =>
        [.. (await RowsAsync<RunRow>()).OrderBy(run => run.Id).Select(run => run.Commits)];
}
