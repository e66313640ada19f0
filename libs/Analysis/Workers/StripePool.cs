namespace Framewatch.Analysis;

/// <summary>
/// A fixed set of worker threads shared by all channels. A job is a whole frame's work; a job may split a step into
/// stripes, which idle workers then share. So a busy pool runs frames side by side, and a quiet one runs stripes.
/// The threads are its own, so that analysis never starves the runtime's pool.
/// </summary>
public sealed class StripePool : IDisposable
{
    public const int MaxThreads = 256;

    // A stripe takes some tens of microseconds: less than it takes to put a thread to sleep and wake it.
    private const int SpinsBeforeSleep = 400;

    // A worker starts on the same part of every picture, which its cache still holds from the step before.
    [ThreadStatic]
    private static int seat;

    [ThreadStatic]
    private static Workbench? bench;

    private readonly object gate = new();
    private readonly Queue<(Action Work, TaskCompletionSource Done)> jobs = new();
    private readonly List<Split> splits = [];
    private readonly Thread[] workers;
    private volatile Split? latest;
    private int posted;
    private int busy;
    private bool closed;

    public StripePool(int threads)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(threads, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(threads, MaxThreads);
        workers = new Thread[threads];
        for (var i = 0; i < threads; i++)
        {
            workers[i] = new Thread(Work) { IsBackground = true, Name = $"stripe {i}" };
            workers[i].Start(i);
        }
    }

    public int Threads => workers.Length;

    /// <summary>Workers that have no job and none waiting for them.</summary>
    public int Idle => Math.Max(0, Threads - Volatile.Read(ref busy));

    /// <summary>That of the worker on which a job runs.</summary>
    internal static Workbench Bench => bench!;

    /// <summary>Runs a job on one worker. Jobs start in the order given; the caller bounds how many wait.</summary>
    public Task RunAsync(Action job)
    {
        var done = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (gate)
        {
            ObjectDisposedException.ThrowIf(closed, this);
            jobs.Enqueue((job, done));
            Interlocked.Increment(ref busy);
            posted++;
            Monitor.Pulse(gate);
        }

        return done.Task;
    }

    /// <summary>Runs every stripe as one job that idle workers help with.</summary>
    public Task RunAsync(int stripes, Action<int> stripe) => RunAsync(() => For(stripes, stripe));

    /// <summary>Runs stripes on the calling thread and on any idle workers, and returns when all are done.</summary>
    public void For(int stripes, Action<int> stripe)
    {
        var split = new Split(stripes, Threads, stripe);
        var shared = stripes > 1 && Threads > 1;
        if (shared)
        {
            // Workers that spin see it at once, and need not take the lock.
            latest = split;
            lock (gate)
            {
                splits.Add(split);
                posted++;
                Monitor.PulseAll(gate);
            }
        }

        split.Help(seat);
        if (shared)
        {
            lock (gate)
            {
                splits.Remove(split);
                latest = splits.Count > 0 ? splits[^1] : null;
            }
        }

        HelpUntil(split.IsFinished);
        split.ThrowIfFailed();
    }

    /// <summary>Waits for something that another worker is about to do, and meanwhile runs any stripes on offer.</summary>
    internal void HelpUntil(Func<bool> condition)
    {
        for (var spins = 0; !condition();)
        {
            if (latest is { HasStripesLeft: true } split)
            {
                split.Help(seat, condition);
                spins = 0;
            }
            else if (++spins < SpinsBeforeSleep)
            {
                Thread.SpinWait(4);
            }
            else
            {
                Thread.Yield();
            }
        }
    }

    /// <summary>Finishes the jobs that were given, and ends the threads.</summary>
    public void Dispose()
    {
        lock (gate)
        {
            closed = true;
            Monitor.PulseAll(gate);
        }

        foreach (var worker in workers)
        {
            worker.Join();
        }
    }

    private void Work(object? index)
    {
        seat = (int)index!;
        using var own = bench = new Workbench();
        while (Take(out var split, out var job))
        {
            if (split is not null)
            {
                split.Help(seat);
                SpinForNextStep();
                continue;
            }

            Exception? failure = null;
            try
            {
                job.Work();
            }
            catch (Exception error)
            {
                failure = error;
            }

            Interlocked.Decrement(ref busy);
            _ = failure is null ? job.Done.TrySetResult() : job.Done.TrySetException(failure);
        }
    }

    private bool Take(out Split? split, out (Action Work, TaskCompletionSource Done) job)
    {
        lock (gate)
        {
            while (true)
            {
                job = default;
                split = splits.Find(static s => s.HasStripesLeft);
                if (split is not null || jobs.TryDequeue(out job))
                {
                    return true;
                }

                if (closed)
                {
                    return false;
                }

                Monitor.Wait(gate);
            }
        }
    }

    private void SpinForNextStep()
    {
        var seen = Volatile.Read(ref posted);
        for (var spin = 0; spin < SpinsBeforeSleep && Idle > 0 && Volatile.Read(ref posted) == seen; spin++)
        {
            Thread.SpinWait(4);
        }
    }
}
