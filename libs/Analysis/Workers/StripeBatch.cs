using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace Framewatch.Analysis;

/// <summary>
/// One step's stripes, divided into a share for each worker, with work stealing. Even shares are run downwards and odd ones
/// upwards, and a thief takes from the other end. So a worker that finishes its share goes on into the adjacent rows, which
/// it has already prefetched.
/// </summary>
/// <param name="stripes">At least as many as there are shares.</param>
/// <param name="shares">How many workers can take part.</param>
/// <param name="job">The number of the job that it belongs to.</param>
/// <param name="stripe">Runs one.</param>
internal sealed class StripeBatch(int stripes, int shares, long job, Action<StripeTask> stripe)
{
    // Each share's counters have cache lines to themselves, as a line takes long to move between cores.
    private const int Spacing = 32;
    private const int Taken = 0, FromFront = 1, FromBack = 2, Done = 3;

    private readonly int[] counters = new int[(shares + 1) * Spacing];
    private readonly TaskCompletionSource finished = new();
    private int sharesDone;
    private ExceptionDispatchInfo? failure;

    public long Job => job;

    public Task Finished => finished.Task;

    /// <summary>Runs a stripe of this worker's share, if one is left.</summary>
    public bool RunOwn(Worker worker) => Run(worker, worker.Index % shares, own: true);

    /// <summary>Runs a stripe of another worker's share, if one is left.</summary>
    public bool RunOther(Worker worker)
    {
        for (var step = 1; step < shares; step++)
        {
            if (Run(worker, (worker.Index + step) % shares, own: false))
            {
                return true;
            }
        }

        return false;
    }

    public void ThrowIfFailed() => failure?.Throw();

    [MethodImpl(Kernel.Hot)]
    private bool Run(Worker worker, int share, bool own)
    {
        var (first, end) = (stripes * share / shares, stripes * (share + 1) / shares);
        var count = counters.AsSpan((share + 1) * Spacing);
        if (Volatile.Read(ref count[Taken]) >= end - first || Interlocked.Increment(ref count[Taken]) > end - first)
        {
            return false;
        }

        try
        {
            var upwards = own == (share % 2 == 1);
            var index = upwards
                ? end - Interlocked.Increment(ref count[FromBack])
                : first + Interlocked.Increment(ref count[FromFront]) - 1;
            stripe(new StripeTask(index, worker, upwards));
        }
        catch (Exception error)
        {
            Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
        }

        if (Interlocked.Increment(ref count[Done]) == end - first && Interlocked.Increment(ref sharesDone) == shares)
        {
            finished.SetResult();
        }

        return true;
    }
}
