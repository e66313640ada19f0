namespace Framewatch.Server.Storage;

/// <summary>
/// Gathers the channels' commits, so that they share a transaction and a write to disk. Alone, a commit costs more than a
/// second of a small channel's analysis.
/// </summary>
internal sealed class CommitQueue(CommitStore store, RetryingWriter writer, TimeProvider time)
{
    private const int MostFrames = 50_000;
    private const int MostCommits = 250;

    /// <summary>How long a commit that is not urgent waits for others to share its transaction.</summary>
    private static readonly TimeSpan BatchDelay = TimeSpan.FromMilliseconds(400);

    private readonly Lock gate = new();
    private readonly List<Waiting> waiting = [];
    private TaskCompletionSource urgent = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private bool isWriting;

    /// <summary>Tries for as long as the database is away. A commit that is cancelled may still be stored.</summary>
    /// <exception cref="StaleOwnerException">The channel has a newer owner.</exception>
    public Task SaveAsync(Commit commit, CancellationToken cancel)
    {
        var entry = new Waiting(commit, cancel);
        lock (gate)
        {
            waiting.Add(entry);
            if (commit.Urgent)
            {
                urgent.TrySetResult();
            }

            if (!isWriting)
            {
                // SQLite's calls block, so they run beside the channel's loop.
                isWriting = true;
                _ = Task.Run(WriteAllAsync, CancellationToken.None);
            }
        }

        return entry.Stored.Task.WaitAsync(cancel);
    }

    private async Task WriteAllAsync()
    {
        while (true)
        {
            await urgent.Task.WaitAsync(BatchDelay, time).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await WriteAsync(Take());
            lock (gate)
            {
                if (waiting.Count == 0)
                {
                    isWriting = false;
                    return;
                }
            }
        }
    }

    private List<Waiting> Take()
    {
        lock (gate)
        {
            var (count, frames) = (0, 0);
            while (count < Math.Min(waiting.Count, MostCommits) && frames < MostFrames)
            {
                frames += waiting[count++].Commit.Frames.Count;
            }

            var batch = waiting[..count];
            waiting.RemoveRange(0, count);

            // What did not fit in this batch may be urgent, so the signal is reset only when nothing is left.
            if (waiting.Count == 0)
            {
                urgent = new(TaskCreationOptions.RunContinuationsAsynchronously);
            }

            return batch;
        }
    }

    private async Task WriteAsync(List<Waiting> batch)
    {
        try
        {
            await writer.RetryAsync(() => TryWriteAsync(batch), default);
        }
        catch (Exception) when (batch.Count > 1)
        {
            // One channel's fault must not end the others' streams.
            foreach (var entry in batch)
            {
                await WriteAsync([entry]);
            }
        }
        catch (Exception error)
        {
            batch.ForEach(entry => entry.Stored.TrySetException(error));
        }
    }

    private async Task TryWriteAsync(List<Waiting> batch)
    {
        batch.RemoveAll(entry => entry.Cancel.IsCancellationRequested);
        if (batch.Count == 0)
        {
            throw new OperationCanceledException();
        }

        var stale = await store.SaveAsync(batch.ConvertAll(entry => entry.Commit), default);
        foreach (var entry in batch)
        {
            if (stale.Contains(entry.Commit))
            {
                entry.Stored.TrySetException(new StaleOwnerException());
            }
            else
            {
                entry.Stored.TrySetResult();
            }
        }
    }

    private sealed record Waiting(Commit Commit, CancellationToken Cancel)
    {
        public TaskCompletionSource Stored { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
