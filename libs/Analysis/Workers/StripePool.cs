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

    private readonly object gate = new();
    private readonly Queue<(Action<Worker> Work, TaskCompletionSource Done)> jobs = new();
    private readonly Thread[] workerThreads;

    // Written under the gate, and read without it by workers that spin. The oldest job's batch is first.
    private volatile StripeBatch[] batches = [];
    private volatile int queued;
    private long started;
    private int busy;
    private bool closed;

    public StripePool(int threads)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(threads, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(threads, MaxThreads);
        workerThreads = new Thread[threads];
        for (var i = 0; i < threads; i++)
        {
            workerThreads[i] = new Thread(Work) { IsBackground = true, Name = $"stripe {i}" };
            workerThreads[i].Start(i);
        }
    }

    public int Threads => workerThreads.Length;

    /// <summary>Workers that have no job and none waiting for them.</summary>
    public int Idle => Math.Max(0, Threads - Volatile.Read(ref busy));

    /// <summary>Runs a job on one worker. Jobs start in the order given; the caller bounds how many wait.</summary>
    public Task RunAsync(Action job) => RunOnWorkerAsync(_ => job());

    /// <summary>Runs every stripe as one job that idle workers help with.</summary>
    public Task RunAsync(int stripes, Action<int> stripe) =>
        RunOnWorkerAsync(worker => For(worker, stripes, task => stripe(task.Index)));

    /// <summary>Runs stripes on the calling thread and on any idle workers, and returns when all are done.</summary>
    public void For(int stripes, Action<int> stripe)
    {
        // While it waits, the caller may run other jobs' stripes too, and those need scratch memory.
        using var caller = new Worker(index: 0);
        For(caller, stripes, task => stripe(task.Index));
    }

    /// <inheritdoc cref="RunAsync(Action)"/>
    internal Task RunOnWorkerAsync(Action<Worker> job)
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

    /// <inheritdoc cref="For(int, Action{int})"/>
    internal void For(Worker caller, int stripes, Action<StripeTask> stripe)
    {
        if (stripes < 2 || Threads < 2)
        {
            for (var index = 0; index < stripes; index++)
            {
                stripe(new StripeTask(index, caller));
            }

            return;
        }

        var batch = new StripeBatch(stripes, Math.Min(stripes, Threads), caller.JobNumber, stripe);
        lock (gate)
        {
            var older = Array.FindLastIndex(batches, other => other.Job <= batch.Job) + 1;
            batches = [.. batches.AsSpan(0, older), batch, .. batches.AsSpan(older)];
            Monitor.PulseAll(gate);
        }

        Wait(caller, batch.Finished);
        lock (gate)
        {
            batches = Array.FindAll(batches, other => other != batch);
        }

        batch.ThrowIfFailed();
    }

    /// <summary>Waits for something that other workers are about to do, and meanwhile runs any stripes on offer.</summary>
    internal void Wait(Worker caller, Task task)
    {
        for (var spins = SpinsForOthers; !task.IsCompleted && spins > 0; spins--)
        {
            if (RunStripe(caller, batches))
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

        foreach (var thread in workerThreads)
        {
            thread.Join();
        }
    }

    /// <summary>
    /// The oldest job comes first, so that results are not held up. But a worker prefers its own share of a later one to
    /// another's share, whose data is in another cache. So one frame's stripes fill the gaps between the steps of another.
    /// </summary>
    private static bool RunStripe(Worker worker, StripeBatch[] batches)
    {
        foreach (var batch in batches)
        {
            if (batch.RunOwn(worker))
            {
                return true;
            }
        }

        foreach (var batch in batches)
        {
            if (batch.RunOther(worker))
            {
                return true;
            }
        }

        return false;
    }

    private void Work(object? index)
    {
        using var worker = new Worker((int)index!);
        while (true)
        {
            var tried = Help(worker);
            (Action<Worker> Work, TaskCompletionSource Done) next;
            lock (gate)
            {
                while (jobs.Count == 0 && batches.All(tried.Contains) && !closed)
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

                started++;
                worker.JobNumber = started;
                queued = jobs.Count;
            }

            Run(worker, next.Work, next.Done);
        }
    }

    /// <summary>Runs others' stripes until a job comes or they stop. Returns the batches that it found used up.</summary>
    private StripeBatch[] Help(Worker worker)
    {
        for (var spins = 0; queued == 0;)
        {
            var tried = batches;
            if (RunStripe(worker, tried))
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

    private void Run(Worker worker, Action<Worker> work, TaskCompletionSource done)
    {
        Exception? failure = null;
        try
        {
            work(worker);
        }
        catch (Exception error)
        {
            failure = error;
        }

        Interlocked.Decrement(ref busy);
        if (failure is null)
        {
            done.SetResult();
        }
        else
        {
            done.SetException(failure);
        }
    }
}
