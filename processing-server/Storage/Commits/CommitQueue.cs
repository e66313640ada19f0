namespace Framewatch.Server.Storage;

/// <summary>
/// Gathers the channels' commits, so that they share a transaction and a write to disk. Alone, a commit costs more than a
/// second of a small channel's analysis.
/// </summary>
internal sealed class CommitQueue(CommitStore store, RetryingWriter writer, TimeProvider time)
{
    private const int MostFrames = 50_000;
    private const int MostCommits = 250;

    /// <summary>How long a commit that is not urgent waits for company.</summary>
    private static readonly TimeSpan Gathering = TimeSpan.FromMilliseconds(400);

    private readonly Lock gate = new();
    private readonly List<Waiting> waiting = [];
    private TaskCompletionSource hurry = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private bool isWriting;

    /// <summary>Tries for as long as the database is away. A commit that is cancelled may still be stored.</summary>
    /// <exception cref="StaleOwnerException">The channel has a newer owner.</exception>
    public Task SaveAsync(Commit commit, CancellationToken cancel)
    {
        var entry = new Waiting(commit, cancel);
        lock (gate)
        {
            waiting.Add(entry);
            _ = commit.Urgent && hurry.TrySetResult();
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
            await hurry.Task.WaitAsync(Gathering, time).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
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
            hurry = waiting.Count > 0 ? hurry : new(TaskCreationOptions.RunContinuationsAsynchronously);
            return batch;
        }
    }

    private async Task WriteAsync(List<Waiting> batch)
    {
        try
        {
            await writer.RetryAsync(
                async () =>
                {
                    batch.RemoveAll(entry => entry.Cancel.IsCancellationRequested);
                    var stale = batch.Count > 0
                        ? await store.SaveAsync(batch.ConvertAll(entry => entry.Commit), default)
                        : throw new OperationCanceledException();
                    batch.ForEach(entry => _ = stale.Contains(entry.Commit)
                        ? entry.Stored.TrySetException(new StaleOwnerException())
                        : entry.Stored.TrySetResult());
                },
                default);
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

    private sealed record Waiting(Commit Commit, CancellationToken Cancel)
    {
        public TaskCompletionSource Stored { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
