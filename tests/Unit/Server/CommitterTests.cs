using System.Threading.Channels;
using Framewatch.Protos;
using Framewatch.Server;
using Framewatch.Server.Model;
using Framewatch.Server.Pipeline;
using Framewatch.Server.Storage;
using Grpc.Core;

namespace Framewatch.UnitTests.Server;

public sealed class CommitterTests : StorageRig
{
    private readonly Answers answers = new();
    private long nextFrame;
    private int started;

    [Theory]
    [InlineData(1, 1000)]
    [InlineData(0, 5000)]
    public async Task Results_are_committed_each_second_and_an_idle_channel_every_five(int frames, int dueMs)
    {
        using var committer = await CreateAsync(new Hello());
        AddFrames(committer, frames);
        Clock.Advance(TimeSpan.FromMilliseconds(dueMs - 1));
        await committer.CommitIfDueAsync(Complete);
        Assert.Equal(0, started);

        Clock.Advance(TimeSpan.FromMilliseconds(1));
        await committer.CommitIfDueAsync(Complete);
        var batchDelay = await Clock.NextWaitAsync();
        Assert.Equal(0, answers.Waiting);
        Clock.Advance(batchDelay);

        Assert.Equal(frames, (await answers.NextAsync()).NextFrame);
        Assert.Equal(1, Assert.Single(await RowsAsync<RunRow>()).Commits);
    }

    [Theory]
    [InlineData(40, 0)]
    [InlineData(0, 4000)]
    public async Task A_quarter_of_the_nodes_window_is_committed_at_once(int windowFrames, int windowBytes)
    {
        using var committer = await CreateAsync(new Hello { WindowFrames = windowFrames, WindowBytes = windowBytes });
        AddFrames(committer, 9);
        await committer.CommitIfDueAsync(Complete);
        Assert.Equal(0, started);

        AddFrames(committer, 1);
        await committer.CommitIfDueAsync(Complete);

        Assert.Equal(10, (await answers.NextAsync()).NextFrame);
    }

    [Fact]
    public async Task While_the_database_is_away_results_gather_and_nothing_is_acknowledged()
    {
        using var committer = await CreateAsync(new Hello());
        await BreakDatabaseAsync();
        AddFrames(committer, 1000);
        await committer.CommitIfDueAsync(Complete);
        var pause = await Clock.NextWaitAsync();

        AddFrames(committer, 29_999);
        await committer.CommitIfDueAsync(Complete).AsTask().WaitAsync(Limit);
        Assert.False(committer.IsFull);
        AddFrames(committer, 1);
        Assert.True(committer.IsFull);
        Assert.Equal((1, 0), (started, answers.Waiting));

        await MendDatabaseAsync();
        Clock.Advance(pause);
        await committer.FinishAsync(Complete).WaitAsync(Limit);

        Assert.Equal(1000, (await answers.NextAsync()).NextFrame);
        Assert.Equal(31_000, (await answers.NextAsync()).NextFrame);
        Assert.False(Assert.Single(await RowsAsync<ChannelRow>()).Connected);
    }

    [Fact]
    public async Task A_stream_that_must_end_waits_ten_seconds_for_the_database_from_the_first_request()
    {
        using var committer = await CreateAsync(new Hello());
        await BreakDatabaseAsync();
        var finishing = committer.FinishAsync(Complete);
        await Clock.NextWaitAsync();

        committer.StartShutdownTimeout();
        Clock.Advance(TimeSpan.FromSeconds(9));
        committer.StartShutdownTimeout();
        Assert.False(committer.GivenUp.IsCancellationRequested);
        await Clock.NextWaitAsync();
        Clock.Advance(TimeSpan.FromSeconds(1));

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => finishing.WaitAsync(Limit));
        Assert.Equal(0, answers.Waiting);
    }

    [Fact]
    public async Task A_stream_that_has_lost_its_channel_acknowledges_nothing()
    {
        using var committer = await CreateAsync(new Hello());
        await GiveChannelsNewOwnersAsync();
        AddFrames(committer, 1);

        await Assert.ThrowsAsync<StaleOwnerException>(() => committer.FinishAsync(Complete).WaitAsync(Limit));

        Assert.Equal(0, answers.Waiting);
        Assert.Equal(0, Assert.Single(await RowsAsync<RunRow>()).NextFrame);
    }

    private async Task<Committer> CreateAsync(Hello hello)
    {
        var clock = new NodeClock(Wire.ToMicroseconds(Clock.GetUtcNow()), Clock);
        var sender = new Sender(hello, "", Caller.Guest, new NodeLink(null!, answers, Clock), clock);
        return new Committer(
            await ClaimAsync(), Get<CommitQueue>(), sender, new ServerListUpdates(hello, new NoCluster()),
            new StreamClock(clock, unpaced: false, stored: null, Clock), new StreamSlots(new ServerSettings(), Clock), Clock);
    }

    private void AddFrames(Committer committer, int frames)
    {
        for (var frame = 0; frame < frames; frame++)
        {
            committer.Count(packedBytes: 100);
            nextFrame++;
        }
    }

    private void Complete(Commit commit)
    {
        started++;
        commit.NextFrame = nextFrame;
        commit.Channel = commit.Claim.Channel.ToView([]);
    }

    private sealed class Answers : IServerStreamWriter<ServerMessage>
    {
        private readonly Channel<Ack> acks = Channel.CreateUnbounded<Ack>();

        public WriteOptions? WriteOptions { get; set; }

        public int Waiting => acks.Reader.Count;

        public Task<Ack> NextAsync() => acks.Reader.ReadAsync().AsTask().WaitAsync(Limit);

        public Task WriteAsync(ServerMessage message) => WriteAsync(message, default);

        public Task WriteAsync(ServerMessage message, CancellationToken cancellationToken) =>
            acks.Writer.WriteAsync(message.Ack, cancellationToken).AsTask();
    }

    private sealed class NoCluster : IPlacement
    {
        public IReadOnlyList<ServerAddress> Servers => [];

        public Task<string?> RouteAsync(Sender sender, CancellationToken cancel) => throw new NotSupportedException();

        public void Review(Sender sender) => throw new NotSupportedException();
    }
}
