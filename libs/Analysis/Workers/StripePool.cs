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
    // A spin is about 0.15 µs.
    private const int SpinsForNextStep = 400;
    private const int SpinsForOthers = 2000;

    // A worker starts on the same part of every picture, which its cache still holds from the step before.
    [ThreadStatic]
    private static int seat;

    [ThreadStatic]
    private static long jobNumber;

    [ThreadStatic]
    private static Workbench? bench;

    private readonly object gate = new();
    private readonly Queue<(Action Work, TaskCompletionSource Done)> jobs = new();
    private readonly Thread[] workers;

    // Written under the gate, and read without it by workers that spin. The oldest job's split is first.
    private volatile Split[] splits = [];
    private volatile int queued;
    private long started;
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
            queued = jobs.Count;
            Monitor.Pulse(gate);
        }

        return done.Task;
    }

    /// <summary>Runs every stripe as one job that idle workers help with.</summary>
    public Task RunAsync(int stripes, Action<int> stripe) => RunAsync(() => For(stripes, stripe));

    /// <summary>Runs stripes on the calling thread and on any idle workers, and returns when all are done.</summary>
    public void For(int stripes, Action<int> stripe)
    {
        if (stripes < 2 || Threads < 2)
        {
            for (var index = 0; index < stripes; index++)
            {
                stripe(index);
            }

            return;
        }

        var split = new Split(stripes, Math.Min(stripes, Threads), jobNumber, stripe);
        lock (gate)
        {
            var older = Array.FindLastIndex(splits, other => other.Job <= split.Job) + 1;
            splits = [.. splits.AsSpan(0, older), split, .. splits.AsSpan(older)];
            Monitor.PulseAll(gate);
        }

        Wait(split.Finished);
        lock (gate)
        {
            splits = Array.FindAll(splits, other => other != split);
        }

        split.ThrowIfFailed();
    }

    /// <summary>Waits for something that other workers are about to do, and meanwhile runs any stripes on offer.</summary>
    internal void Wait(Task task)
    {
        for (var spins = SpinsForOthers; !task.IsCompleted && spins > 0; spins--)
        {
            if (RunStripe(splits))
            {
                spins = SpinsForOthers;
                continue;
            }

            Thread.SpinWait(4);
        }

        task.Wait();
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

    /// <summary>
    /// The oldest job comes first, so that results are not held up. But a worker prefers its own share of a later one to
    /// another's share, whose data is in another cache. So one frame's stripes fill the gaps between the steps of another.
    /// </summary>
    private static bool RunStripe(Split[] splits) =>
        Array.Exists(splits, static split => split.RunOwn(seat)) || Array.Exists(splits, static split => split.RunOther(seat));

    private void Work(object? index)
    {
        seat = (int)index!;
        using var own = bench = new Workbench();
        while (true)
        {
            var tried = Help();
            (Action Work, TaskCompletionSource Done) next;
            lock (gate)
            {
                while (jobs.Count == 0 && splits.All(tried.Contains) && !closed)
                {
                    Monitor.Wait(gate);
                }

                if (!jobs.TryDequeue(out next))
                {
                    if (closed)
                    {
                        return;
                    }

                    continue;
                }

                jobNumber = ++started;
                queued = jobs.Count;
            }

            Run(next.Work, next.Done);
        }
    }

    /// <summary>Runs others' stripes until a job comes or they stop. Returns the splits that it found used up.</summary>
    private Split[] Help()
    {
        for (var spins = 0; queued == 0;)
        {
            var tried = splits;
            if (RunStripe(tried))
            {
                spins = SpinsForNextStep;
                continue;
            }

            if (--spins < 0 || Idle == Threads)
            {
                return tried;
            }

            Thread.SpinWait(4);
        }

        return [];
    }

    private void Run(Action work, TaskCompletionSource done)
    {
        Exception? failure = null;
        try
        {
            work();
        }
        catch (Exception error)
        {
            failure = error;
        }

        Interlocked.Decrement(ref busy);
        _ = failure is null ? done.TrySetResult() : done.TrySetException(failure);
    }
}
