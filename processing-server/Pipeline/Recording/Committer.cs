using Framewatch.Protos;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Pipeline;

/// <summary>
/// Decides when a stream's results are stored, and acknowledges them afterwards. One commit is under way at a time,
/// beside the channel's loop, and results gather meanwhile: a slow or absent database holds up nothing that is live.
/// </summary>
internal sealed class Committer(
    Claim claim, CommitQueue queue, Sender sender, ServerListUpdates servers, StreamClock clock, StreamSlots slots,
    TimeProvider time) : IDisposable
{
    // About ten minutes at 50 frames a second, in some 10 MB. Past it the node is held back.
    private const int MostPending = 30_000;

    // A commit costs the same however little it holds, so a server with hundreds of channels lets each wait longer.
    private const double CommitsPerSecond = 40;
    private const double LongestIntervalSeconds = 4;

    private static readonly TimeSpan ShutdownTimeout = TimeSpan.FromSeconds(10);

    private readonly CancellationTokenSource giveUp = new(Timeout.InfiniteTimeSpan, time);
    private readonly long bytesDue = sender.Hello.WindowBytes > 0
        ? Math.Max(1, sender.Hello.WindowBytes / 4)
        : LinkLimits.MaxMessageBytes;
    private readonly int itemsDue = Math.Clamp(
        sender.Hello.WindowFrames > 0 ? sender.Hello.WindowFrames / 4 : int.MaxValue, 1, 1000);
    private Task underWay = Task.CompletedTask;
    private long commits = claim.Run.Commits;
    private long lastCommit = time.GetTimestamp();
    private long bytes;
    private int items;
    private int shutdownStarted;

    /// <summary>A commit is over, so the next may begin.</summary>
    public event Action? Completed;

    public Commit Pending { get; private set; } = new(claim);

    /// <summary>The stream is over and the shutdown timeout has passed. The node still has what was not stored.</summary>
    public CancellationToken GivenUp => giveUp.Token;

    /// <summary>So much waits for the database that the next call to commit will wait for it too.</summary>
    public bool IsFull => !underWay.IsCompleted && items >= MostPending;

    private TimeSpan Interval => TimeSpan.FromSeconds(Math.Clamp(slots.Count / CommitsPerSecond, 1, LongestIntervalSeconds));

    /// <summary>Notes one more thing in <see cref="Pending"/>, and the bytes that its node holds for it.</summary>
    public void Count(int packedBytes)
    {
        bytes = bytes + packedBytes;
        items = items + 1;
    }

    /// <summary>The stream has broken or must end: from now on the database is not waited for long.</summary>
    public void StartShutdownTimeout()
    {
        if (Interlocked.Exchange(ref shutdownStarted, 1) == 0)
        {
            giveUp.CancelAfter(ShutdownTimeout);
        }
    }

    /// <exception cref="StaleOwnerException">An earlier commit found that the channel has a new owner.</exception>
    public async ValueTask CommitIfDueAsync(Action<Commit> complete)
    {
        if (!underWay.IsCompleted && !IsFull)
        {
            return;
        }

        await underWay;
        var waited = time.GetElapsedTime(lastCommit);
        Pending.Urgent |= bytes >= bytesDue || items >= itemsDue;
        if (Pending.Urgent || waited >= (items > 0 ? Interval : ChannelRow.SeenEvery))
        {
            StartCommit(complete);
        }
    }

    /// <summary>Stores what is left, and gives the channel up.</summary>
    public async Task FinishAsync(Action<Commit> complete)
    {
        await underWay;
        Pending.Last = true;
        Pending.Urgent = true;
        StartCommit(complete);
        await underWay;
    }

    public void Dispose()
    {
        giveUp.Cancel();
        giveUp.Dispose();
    }

    private void StartCommit(Action<Commit> complete)
    {
        var commit = Pending;
        complete(commit);
        commits++;
        commit.Number = commits;
        commit.ClockOffsetUs = clock.RemainderUs ?? claim.Run.ClockOffsetUs;
        Pending = new Commit(claim);
        bytes = 0;
        items = 0;
        lastCommit = time.GetTimestamp();
        underWay = StoreAsync(commit, giveUp.Token);
        underWay.ConfigureAwait(false).GetAwaiter().OnCompleted(() => Completed?.Invoke());
    }

    private async Task StoreAsync(Commit commit, CancellationToken cancel)
    {
        await queue.SaveAsync(commit, cancel);
        var ack = new Ack
        {
            NextFrame = commit.NextFrame,
            Ended = commit.Ended,
            TransportUntilUtcUs = commit.TransportUntilUs,
            InAlarm = commit.Channel!.Alarms.Count > 0,
            Servers = { servers.Take() },
        };
        await sender.Link.AnswerAsync(new ServerMessage { Ack = ack }, cancel);
    }
}
